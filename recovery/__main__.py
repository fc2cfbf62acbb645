"""Where `recover` starts."""

from recovery.cli.signals import hold_signals
from recovery.shadowing import unhide


def main() -> None:
    """Loading the commands takes a while, and a signal meanwhile would end in a traceback."""
    hold_signals()
    unhide()
    from recovery.cli import main as commands

    commands.main()


if __name__ == "__main__":
    main()
