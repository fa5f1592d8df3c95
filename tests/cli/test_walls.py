"""Walls and infill against closed forms. A body here is its mass, first moment and second moment about the origin."""

import itertools
import json
import math

import numpy as np
import pytest

import samples
from command import codes, result, run, write


def body(volume, spreads, center=(0, 0, 0)):
    """From the mean squares of the coordinates about the centre."""
    point = np.array([*center, 1.0])
    return volume * (np.outer(point, point) + np.diag([*spreads, 0]))


def box(size, center=(0, 0, 0)):
    return body(np.prod(size), np.square(size) / 12, center)


def ball(r, center=(0, 0, 0)):
    return body(4 / 3 * math.pi * r**3, [r * r / 5] * 3, center)


def dome(r):
    return body(2 / 3 * math.pi * r**3, [r * r / 5, r * r / 5, r * r * 19 / 320], (0, 0, 3 * r / 8))


def cylinder(r, h, center=(0, 0, 0)):
    return body(math.pi * r * r * h, [r * r / 4, r * r / 4, h * h / 12], center)


def cone(r, h, base=0):
    return body(math.pi * r * r * h / 3, [0.15 * r * r, 0.15 * r * r, 3 * h * h / 80], (0, 0, base + h / 4))


def torus(r, tube):
    return body(2 * math.pi**2 * r * tube**2, [r * r / 2 + 3 * tube**2 / 8] * 2 + [tube**2 / 4])


def turned(moments, turn):
    frame = np.eye(4)
    frame[:3, :3] = turn
    return frame @ moments @ frame.T


def assert_within_bound(record, moments, accuracy=1e-3):
    """Lengths are in millimetres, and a weight of 1 is 1000 kg/m³."""
    mass = moments[3, 3] * 1e-6
    center = moments[3, :3] / moments[3, 3] * 1e-3
    second = moments[:3, :3] * 1e-12 - mass * np.outer(center, center)
    inertia = np.trace(second) * np.eye(3) - second
    bound = record["error_bound"]
    assert record["status"] == "estimated"
    assert abs(record["mass"] - mass) <= bound["mass"] + 1e-12 * mass
    assert bound["mass"] <= 1.2 * accuracy * mass
    assert np.linalg.norm(record["center_of_mass"] - center) <= bound["center_of_mass"]
    assert np.abs(record["inertia"] - inertia).max() <= min(bound["inertia"], accuracy * inertia.max())


def box_corners(size, center=(0, 0, 0), inward=False):
    unit = np.where(np.array(samples.CORNERS) > samples.LOW, 0.5, -0.5)
    return (unit[:, ::-1] if inward else unit) * size + center


def printed(corners, wall, *options, **more):
    path = write("a.stl", samples.binary_stl(np.asarray(corners).tolist()))
    return result(path, "--units", "mm", "--wall", wall, *(options or ("--density", 1000)), **more)


def assembly(*parts):
    return write("a.json", json.dumps({"units": "mm", "density": 1000, "parts": parts}))


BRICK = {"shape": "box", "size": [40, 30, 20]}
HOLLOW_BRICK = box([40, 30, 20]) - box([36, 26, 16])


@pytest.mark.parametrize("seed", range(24))
def test_the_bound_holds_for_turned_boxes(seed):
    draw = np.random.default_rng(seed)
    size = 10 ** draw.uniform(0.7, 2.3, 3)
    wall = size.min() * draw.uniform(0.02, 0.499)
    infill = draw.choice([0, 0.15, 0.6])
    turn = np.linalg.qr(draw.normal(size=(3, 3)))[0]
    turn *= np.linalg.det(turn)
    record = printed(box_corners(size) @ turn.T, wall, "--density", 1000, "--infill", infill)
    assert_within_bound(record, turned(box(size) - (1 - infill) * box(size - 2 * wall), turn))


@pytest.mark.parametrize(
    ("words", "wall", "expected"),
    [
        ("sphere radius=20", 10, ball(20) - ball(10)),
        ("sphere radius=20", 1, ball(20) - ball(19)),
        ("cylinder radius=50 height=30", 1.2, cylinder(50, 30) - cylinder(48.8, 27.6)),
        (
            "hollow_cylinder radius=20 inner_radius=2 height=50",
            5,
            cylinder(20, 50) - cylinder(2, 50) - cylinder(15, 40) + cylinder(7, 40),
        ),
        # The cone's inscribed sphere has the radius 15, and its core is a similar cone about the same one.
        ("cone radius=30 height=40", 3, cone(30, 40) - cone(24, 32, 3)),
        ("torus radius=30 tube_radius=8", 2, torus(30, 8) - torus(30, 6)),
        ("box size=20,10,5 scale=2,3,4", 2, HOLLOW_BRICK),
    ],
)
def test_the_bound_holds_for_primitives(words, wall, expected):
    assert_within_bound(result("solid", *words.split(), "--units", "mm", "--density", 1000, "--wall", wall), expected)


def test_a_finer_accuracy_is_met():
    record = printed(box_corners([40, 30, 20]), 2, "--density", 1000, "--accuracy", 1e-4)
    assert_within_bound(record, HOLLOW_BRICK, 1e-4)


def test_a_cavity_has_walls_with_round_edges_and_corners():
    record = printed([*box_corners([40, 40, 40]), *box_corners([6, 8, 10], inward=True)], 5)
    steiner = 2 * (48 + 60 + 80) * 5 + math.pi * (6 + 8 + 10) * 5**2 + 4 / 3 * math.pi * 5**3
    assert record["mass"] == pytest.approx((40**3 - 30**3 + steiner) * 1e-6, abs=record["error_bound"]["mass"])


@pytest.mark.parametrize(
    "pieces",
    [
        [([25, 30, 20], (-7.5, 0, 0)), ([25, 30, 20], (7.5, 0, 0))],
        [([20, 30, 20], (-10, 0, 0)), ([20, 30, 20], (10, 0, 0))],
        [([20, 30, 20], (-10, 0, 0)), ([20, 10, 20], (10, -10, 0)), ([20, 20, 20], (10, 5, 0))],
        [([40, 30, 20], (0, 0, 0)), ([9, 9, 9], (3, 2, 1))],
    ],
)
def test_faces_that_are_buried_or_touch_are_no_skin(pieces):
    assert_within_bound(printed(np.concatenate([box_corners(*piece) for piece in pieces]), 2), HOLLOW_BRICK)
    parts = [{"shape": "box", "size": size, "at": center} for size, center in pieces]
    assert_within_bound(result(assembly({"wall": 2, "parts": parts})), HOLLOW_BRICK)


def test_only_the_outside_piece_of_a_face_is_skin():
    # A cross of two bars. In its section, each of the four inner corners leaves a square less a quarter circle of core.
    record = printed([*box_corners([60, 20, 20]), *box_corners([20, 60, 20])], 3)
    core = (2 * 54 * 14 - 14**2 + 4 * 9 * (1 - math.pi / 4)) * 14
    assert record["mass"] == pytest.approx((2000 * 20 - core) * 1e-6, abs=record["error_bound"]["mass"])


def test_cutters_in_a_group_get_walls_and_a_pin_that_fills_its_hole_gets_none():
    hole = {"shape": "cylinder", "radius": 4, "height": 30, "at": [5, 1, 0], "remove": True}
    expected = box([40, 30, 20]) - cylinder(4, 20, (5, 1, 0)) - 0.8 * (box([36, 26, 16]) - cylinder(6, 16, (5, 1, 0)))
    assert_within_bound(result(assembly({"wall": 2, "infill": "20%", "parts": [BRICK, hole]})), expected)
    pin = {"shape": "cylinder", "radius": 4, "height": 20, "at": [5, 1, 0], "rotate": {"axis": "z", "angle": 1}}
    assert_within_bound(result(assembly({"wall": 2, "parts": [BRICK, hole, pin]})), HOLLOW_BRICK)
    void = {"shape": "sphere", "radius": 3, "at": [5, 1, 0], "remove": True}
    expected = HOLLOW_BRICK + ball(5, (5, 1, 0)) - ball(3, (5, 1, 0))
    assert_within_bound(result(assembly({"wall": 2, "parts": [BRICK, void]})), expected)


def test_each_material_of_a_group_keeps_its_own_infill():
    halves = [
        {"shape": "box", "size": [20, 30, 20], "at": [x, 0, 0], "density": rho} for x, rho in [(-10, 1e3), (10, 3e3)]
    ]
    expected = sum(
        w * (box([20, 30, 20], (10 * s, 0, 0)) - 0.75 * box([18, 26, 16], (9 * s, 0, 0))) for s, w in [(-1, 1), (1, 3)]
    )
    assert_within_bound(result(assembly({"wall": 2, "infill": 0.25, "parts": halves})), expected)


def test_later_parts_cut_and_replace_what_is_really_there():
    shell = {"shape": "sphere", "radius": 20, "wall": 4}
    lower = {"shape": "box", "size": [50, 50, 50], "at": [0, 0, -25], "remove": True}
    assert_within_bound(result(assembly(shell, lower)), dome(20) - dome(16))
    filled = {**BRICK, "wall": 2, "infill": 0.2}
    pin = {"shape": "cylinder", "radius": 4, "height": 30, "density": 8000}
    expected = box([40, 30, 20]) - cylinder(4, 20) - 0.8 * (box([36, 26, 16]) - cylinder(4, 16)) + 8 * cylinder(4, 30)
    assert_within_bound(result(assembly(filled, pin)), expected)


def test_a_part_in_a_hollow_comes_after_it():
    hollow = {**BRICK, "wall": 2}
    inner = {"name": "battery", "shape": "box", "size": [10, 10, 10], "wall": 1}
    assert_within_bound(result(assembly(hollow, inner)), HOLLOW_BRICK + box([10] * 3) - box([8] * 3))
    assert "the earlier part 'battery'" in run(assembly(inner, hollow), code=1).stderr


def test_a_weighed_mass_is_distributed():
    expected = box([40, 30, 20]) - 0.85 * box([36, 26, 16])
    expected *= 0.05e6 / expected[3, 3]
    assert_within_bound(printed(box_corners([40, 30, 20]), 2, "--mass", "50 g", "--infill", "15%"), expected)
    for part in BRICK, {"parts": [BRICK]}:
        assert_within_bound(result(assembly({**part, "wall": 2, "infill": 0.15, "mass": "50 g"})), expected)


def test_the_volume_is_the_materials_and_walls_may_meet():
    record = printed(box_corners([40, 30, 20]), 2, "--density", 1000, "--infill", 0.5)
    assert record["volume"] == pytest.approx((24000 - 14976 / 2) * 1e-9, rel=1e-3)
    assert record["density"] == 1000
    solid = printed(box_corners([40, 30, 20]), 10)
    assert (solid["mass"], solid["status"], codes(solid)) == (pytest.approx(0.024), "exact", ["wall-share"])


def test_no_digit_depends_on_the_threads():
    path = assembly({"wall": 1, "parts": [BRICK, {"shape": "cylinder", "radius": 9, "height": 50}]})
    for one, other in itertools.pairwise(result(path, "--threads", count, "--accuracy", 0.01) for count in (1, 2, 5)):
        assert one == other


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ({**BRICK, "wall": 1, "remove": True}, "cutter"),
        ({"wall": 1, "parts": [{**BRICK, "wall": 2}]}, "so has a group around it"),
        ({"wall": 1, "parts": [{"shape": "point", "mass": 1}]}, "no inside"),
        ({**BRICK, "wall": 1, "infill": 15}, "infill"),
    ],
)
def test_walls_that_mean_nothing_are_refused(part, message):
    assert message in run(assembly(BRICK, part), code=2).stderr
