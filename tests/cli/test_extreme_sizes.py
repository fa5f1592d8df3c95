"""Cutters far larger than the part, faces far smaller, and parts far from the origin."""

import itertools
import json
import math

import pytest

from command import result, write

QUADS = [(1, 2, 4, 3), (5, 7, 8, 6), (1, 5, 6, 2), (3, 4, 8, 7), (1, 3, 7, 5), (2, 6, 8, 4)]
UNIT = ["--units", "m", "--density", "1", "--accuracy", "1e-3"]
SMALL_PARTS = [({"shape": "box", "size": [1, 1, 1]}, 1), ({"shape": "sphere", "radius": 0.5}, math.pi / 6)]
# A hole and then more material, so that the large cutter is the last to be added, and not the first.
MORE_PARTS = [
    {"shape": "box", "size": [0.1, 0.1, 0.1], "at": [-0.25, 0, 0], "remove": True},
    {"shape": "box", "size": [1, 1, 1], "at": [-3, 0, 0]},
    {"shape": "box", "size": [1, 1, 1], "at": [-3.5, 0, 0]},
]


def obj_text(vertices, faces):
    """The faces count back from the last vertex, so that such texts can be joined."""
    lines = [" ".join(["v", *map(repr, vertex)]) for vertex in vertices]
    lines += [" ".join(["f", *(str(i - 1 - len(vertices)) for i in face)]) for face in faces]
    return "\n".join([*lines, ""])


def box_text(low, high, inward=False):
    return obj_text(list(itertools.product(*zip(low, high, strict=True))), [q[:: -1 if inward else 1] for q in QUADS])


def assert_mass(body, expected):
    assert abs(body["mass"] - expected) <= body.get("error_bound", {}).get("mass", 0) + 1e-7
    assert "idle-cutter" not in [one["code"] for one in body["diagnostics"]]


@pytest.mark.parametrize("size", [100, 1e4, 1e7])
@pytest.mark.parametrize("as_mesh", [False, True])
def test_a_huge_box_cuts_as_a_half_space_does(size, as_mesh):
    write("big.obj", box_text([0, -size / 2, -size / 2], [size, size / 2, size / 2]))
    cutter = {"mesh": "big.obj"} if as_mesh else {"shape": "box", "size": [size] * 3, "at": [size / 2, 0, 0]}
    for (part, volume), (more, added) in itertools.product(SMALL_PARTS, [([], 0), (MORE_PARTS, 1.499)]):
        path = write("cut.json", json.dumps({"parts": [part, *more, {**cutter, "remove": True}]}))
        assert_mass(result(path, *UNIT), volume / 2 + added)


@pytest.mark.parametrize("size", [1e3, 1e5, 1e9])
def test_a_huge_rectangle_cuts_a_section_as_a_half_plane_does(size):
    shapes = [
        {"shape": "circle", "radius": 0.5},
        {"shape": "circle", "radius": 1e-3, "at": [-0.25, 0], "remove": True},
        {"shape": "rectangle", "width": size, "height": size, "at": [size / 2, 0], "remove": True},
        {"shape": "circle", "radius": 1, "at": [-size, 0], "remove": True},
    ]
    section = result("section", write("cut.json", json.dumps({"units": "m", "section": shapes})))
    assert section["area"] == pytest.approx(math.pi / 8 - math.pi * 1e-6, abs=1e-12 + 1e-15 * size)
    assert [one["code"] for one in section["diagnostics"]].count("idle-cutter") == 1


@pytest.mark.parametrize("chamfer", [1e-39, 1e-170])
def test_a_tiny_first_face_leaves_a_cavity_empty(chamfer):
    vertices = [[leg * (i == axis) for i in range(3)] for leg in (chamfer, 6) for axis in range(3)]
    faces = [(1, 3, 2), (4, 5, 6), (1, 2, 5), (1, 5, 4), (2, 3, 6), (2, 6, 5), (3, 1, 4), (3, 4, 6)]
    path = write("hollow.obj", obj_text(vertices, faces) + box_text([0.5] * 3, [1.5] * 3, inward=True))
    assert_mass(result(path, *UNIT), 6**3 / 6 - 1)


@pytest.mark.parametrize("distance", [1e10, 1e12, 1e13])
def test_the_bound_of_an_overlap_covers_the_coarse_coordinates_far_from_the_origin(distance):
    cubes = [box_text([distance + shift] * 3, [distance + shift + 1] * 3) for shift in (0, 0.5)]
    assert_mass(result(write("far.obj", "".join(cubes)), *UNIT), 2 - 0.5**3)
