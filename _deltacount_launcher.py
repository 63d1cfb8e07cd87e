"""
The entry points of the commands.

While this module is loaded, importing the package does not start Sage.
"""


def deltacount() -> int:
    from sage_deltacount.command import main

    return main()


def deltacount_latte() -> int:
    from sage_deltacount.command.latte import main

    return main()
