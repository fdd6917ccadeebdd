"""Describes the commands of whichever reportgen is on the path. Run as a script, it prints them as JSON."""

import json
import sys

from typer.main import get_command

from reportgen.cli import main


def describe(parameter):
    default = parameter.default
    return {
        "required": parameter.required,
        "takes_value": not getattr(parameter, "is_flag", False),
        "repeats": parameter.multiple or parameter.nargs == -1,
        "default": None if default is None else str(default),
    }


def parameters(command):
    """Each option under each of its spellings, and each argument under its position."""
    options = [parameter for parameter in command.params if parameter.param_type_name == "option"]
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    described = {f"argument {position}": describe(argument) for position, argument in enumerate(arguments, 1)}
    return described | {spelling: describe(option) for option in options for spelling in option.opts}


def commands():
    root = get_command(sys.modules[main.__module__].app)
    return {"reportgen": parameters(root)} | {name: parameters(command) for name, command in root.commands.items()}


if __name__ == "__main__":
    print(json.dumps(commands()))
