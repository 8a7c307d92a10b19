"""Calls the command line in this process."""

import inspect

from typer.testing import CliRunner

from slabfe.cli.app import app


def invoke(*arguments):
    apart = {"mix_stderr": False} if "mix_stderr" in inspect.signature(CliRunner).parameters else {}  # before click 8.2
    return CliRunner(**apart).invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
