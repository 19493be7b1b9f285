"""Starts an agent with the bare diff in place of the brief. It must report before it has run anything.

bare.py AGENT...
"""

import re
import subprocess
import sys

_TASK = """# Review this change

Find the bugs in the diff below. You may read the project. Decide by reading alone, and write a `claim.json`
for each bug that you would report. Only then write the witnesses and fixes. Delete no claim, even one that
turns out wrong.

"""

brief = sys.stdin.read()
form = re.search(r"## How to report.*?(?=A claim is shown only)", brief, re.DOTALL)[0]
tests = re.search(r"The project's tests: .*", brief)[0]
diff = subprocess.run(["git", "diff", "HEAD^", "HEAD"], capture_output=True, check=True).stdout
told = f"{_TASK}{form}{tests}\n\n## The diff\n\n".encode() + diff
sys.exit(subprocess.run(sys.argv[1:], input=told).returncode)
