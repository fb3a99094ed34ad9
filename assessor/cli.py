"""The `spotdesk` command: Django's management commands, each with the servers that it needs."""

import os
import sys
import warnings
from argparse import ArgumentParser

import django
from django.core.management import execute_from_command_line, get_commands, load_command_class

from assessor.runtime import config
from assessor.runtime.commands import existing_desk
from assessor.runtime.errors import StartError

WITHOUT_A_DESK = {"assess", "check", "diffsettings", "findstatic", "makemigrations", "markets", "read", "spectacular"}
MAKE_A_DESK = {"up", "restore"}
CANNOT_START = 2


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "assessor.settings")
    try:
        _run(["spotdesk", *_take_data_dir(sys.argv[1:])])
    except StartError as error:
        print(error, file=sys.stderr)
        sys.exit(CANNOT_START)


def _run(argv: list[str]) -> None:
    if argv[1:] and argv[1] in MAKE_A_DESK:
        load_command_class("assessor.runtime", argv[1]).run_from_argv(argv)
    elif _needs_a_desk(argv[1:]):
        with existing_desk():
            execute_from_command_line(argv)
    else:
        # makemigrations compares its files with a database if there is one, and works as well without.
        warnings.filterwarnings("ignore", "Got an error checking a consistent migration history")
        execute_from_command_line(argv)


def _take_data_dir(arguments: list[str]) -> list[str]:
    """Move --data-dir to the environment, where the settings and every child process find it."""
    parser = ArgumentParser(prog="spotdesk", add_help=False, allow_abbrev=False)
    parser.add_argument("--data-dir")
    options, rest = parser.parse_known_args(arguments)
    if options.data_dir == "":
        parser.error("--data-dir is blank")
    if options.data_dir:
        os.environ[config.DATA_DIR_VARIABLE] = options.data_dir
    return rest


def _needs_a_desk(arguments: list[str]) -> bool:
    if not arguments or arguments[0] in WITHOUT_A_DESK or {"-h", "--help"} & set(arguments):
        return False
    if arguments[0] == "verify" and _names_a_pack(arguments[1:]):
        return False
    django.setup()
    return arguments[0] in get_commands()


def _names_a_pack(arguments: list[str]) -> bool:
    pairs = zip(["verify", *arguments], arguments, strict=False)
    return any(not word.startswith("-") and before not in ("--key", "-v", "--verbosity") for before, word in pairs)
