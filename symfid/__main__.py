import signal


def start() -> None:
    # Until `main` has its own handler, Ctrl-C would print a traceback from inside some import.
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    from symfid.cli.main import main

    main()


if __name__ == "__main__":
    start()
