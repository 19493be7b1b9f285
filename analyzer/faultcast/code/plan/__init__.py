"""From a scan to a short list of concrete steps.

A step's effort is 20, plus the lines to study or a quarter of the lines to move. A function gets one step,
and each kind gets a turn. A fix magnet has three fixes of the last six years within 12 lines, one of them
in the last two. Coupling needs six, and 60%, of a file's last 30 changes, leaving out upkeep and changes of
over eight files. Cycles count only unconditional, top-level imports that are not of types.
"""
