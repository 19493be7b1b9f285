"""Blocks of code that stand in more than one place, also under other names.

Three in ten of the names and values may differ, or more if the renaming is consistent. Imports,
declarations, data and notebooks are left out. A block is worth merging if it has ten different statements,
or seven and two decisions. Part of a function under other names needs three more, and a copy in another
function.
"""
