"""Ctrl-C, SIGTERM and a closed terminal all mean the same: stop in good order."""

import signal
from types import FrameType

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def interrupt_on_stop_signals() -> None:
    """The first raises KeyboardInterrupt. Later ones are ignored, so that they cannot cut the clean-up short."""
    for number in _STOP_SIGNALS:
        under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
        if not under_nohup:
            signal.signal(number, _interrupt_once)


def exit_on_termination() -> None:
    """For other commands, which keep Ctrl-C for themselves: `finally` blocks still run."""
    signal.signal(signal.SIGTERM, _exit)


def _interrupt_once(_number: int, _frame: FrameType | None) -> None:
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _exit(number: int, _frame: FrameType | None) -> None:
    raise SystemExit(128 + number)
