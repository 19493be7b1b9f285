"""The program. It imports nothing until it can answer Ctrl-C."""


def main() -> None:
    try:
        from faultcast.cli.main import main as run

        run()
    except BaseException as error:
        from faultcast.errors import INTERRUPTED, is_interruption

        if is_interruption(error):
            raise SystemExit(INTERRUPTED) from None
        raise


if __name__ == "__main__":
    main()
