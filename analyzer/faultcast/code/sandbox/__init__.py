"""Running commands in a confined copy of the project. `sandbox.py` is the way in.

The copy is removed even if Faultcast is killed. A Python virtual environment that is in the project,
active, or named by the command gets a stand-in, so editable installs lead to the copy. With any other
Python, a test that starts it with an empty environment still imports the original. Only compiled files and
build tools' folders are kept between runs. Untrusted code may not write to package stores. Seatbelt cannot
be nested.
"""
