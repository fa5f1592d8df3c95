"""Measures a scene that a test has made, and reads the result."""

from command import STEEL, result, write

BOX = 6e-6  # Its volume, if it is in millimetres.
TURNED = {"center": (-20, 10, 55), "size": (20, 10, 30)}  # By a quarter turn about z.


def measured(name, content, *more):
    return result(write(name, content), *STEEL, *more)


def bodies(name, content):
    """The path of each body, in order."""
    paths = [part["name"] for part in measured(name, content, "--bodies")["parts"]]
    return [path for path in paths if not any(other.startswith(path + "/") for other in paths)]


def refusal(name, content, code="unsupported"):
    last = result(write(name, content), *STEEL, code=2)["diagnostics"][-1]
    assert last["code"] == code, last
    assert last["message"].startswith(name)
    return last["message"]


def message(record, code):
    return " ".join(one["message"] for one in record["diagnostics"] if one["code"] == code)
