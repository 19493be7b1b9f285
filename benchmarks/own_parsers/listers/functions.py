import ast
import sys
import warnings

warnings.simplefilter("ignore")
for path in sys.stdin.read().splitlines():
    try:
        with open(path, "rb") as stream:
            tree = ast.parse(stream.read())
    except (SyntaxError, ValueError):
        print("invalid")
        continue
    kinds = ast.FunctionDef, ast.AsyncFunctionDef
    print(*(node.end_lineno for node in ast.walk(tree) if isinstance(node, kinds)))
