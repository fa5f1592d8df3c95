"""Uncertainty, against closed forms and seeded Monte Carlo sampling, and the digits that the text shows."""

import re
import subprocess
import sys

import numpy as np
import pytest

from command import MODELS, PROGRAM, SHARED, needs_shared, result, run, write

SAMPLES = 50_000
ENTRIES = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)]


def roll_up(parts):
    """Each part has samples of its mass, centre and tensor."""
    mass = sum(m for m, _, _ in parts)
    center = sum(m[:, None] * c for m, c, _ in parts) / mass[:, None]
    inertia = 0
    for m, c, own in parts:
        d = c - center
        inertia = (
            inertia + own + m[:, None, None] * ((d * d).sum(1)[:, None, None] * np.eye(3) - d[:, :, None] * d[:, None])
        )
    return mass, center, inertia


def assert_scatter(record, parts):
    for field, samples in zip(["mass", "center_of_mass", "inertia"], roll_up(parts), strict=True):
        np.testing.assert_allclose(record[field], samples.mean(0), atol=0.01 * np.abs(samples).max())
        np.testing.assert_allclose(record["uncertainty"][field], samples.std(0), rtol=0.03)


def tensors(entries):
    tensor = np.zeros((len(entries), 3, 3))
    for k, (i, j) in enumerate(ENTRIES):
        tensor[:, i, j] = tensor[:, j, i] = entries[:, k]
    return tensor


def box(mass, size):
    return mass[:, None, None] * np.diag(np.square(size).sum() - np.square(size)) / 12


@needs_shared
@pytest.mark.parametrize("cases", ["tables/tables.json", "public/tables.json"])
def test_the_shared_tables_pass(cases):
    done = subprocess.run(
        [sys.executable, SHARED / "acceptance", PROGRAM, SHARED / cases], capture_output=True, check=False
    )
    assert done.returncode == 0, done.stdout.decode()


@pytest.mark.parametrize("seed", range(3))
def test_sampling_confirms_the_deviations_of_a_table(seed):
    random = np.random.default_rng(seed)
    columns = ["mass", "x", "y", "z", "Ixx", "Iyy", "Izz", "Ixy", "Ixz", "Iyz"]
    lines = [",".join(["name", "qty", *columns, *(f"sigma_{column}" for column in columns)])]
    parts = []
    for i in range(8):
        values = random.uniform([1, -1, -1, -1, 2, 2, 2, -0.2, -0.2, -0.2], [5, 1, 1, 1, 3, 3, 3, 0.2, 0.2, 0.2])
        sigmas = random.uniform(0, [0.15, *[0.03] * 3, *[0.2] * 6])
        count = random.integers(1, 4)
        lines.append(",".join(map(str, [f"p{i}", count, *values, *sigmas])))
        drawn = random.normal(values, sigmas, (SAMPLES, 10))
        parts.append((count * drawn[:, 0], drawn[:, 1:4], count * tensors(drawn[:, 4:])))
    assert_scatter(result(write("list.csv", "\n".join(lines)), "--units", "m", "--products", "minus"), parts)


def test_sampling_confirms_the_deviations_of_an_assembly():
    text = """
units: m
parts:
  - {shape: box, size: [1, 2, 3], mass: 5, at: [4, 1, -1], rotate: {rpy: [0, 0, 30]},
     sigma: {mass: 3%, center_of_mass: [40 mm, 0.01, 0.02], inertia: [0.5, 10%, 0.1]}}
  - at: [-3, 0, 2]
    sigma: {mass: 0.2, center_of_mass: 0.02}
    parts:
      - {shape: box, size: [1, 1, 2], mass: 2}
      - {shape: point, mass: 3, at: [0, 2, 1], sigma: {mass: 0.1}}
  - mass: 8
    parts:
      - {shape: point, mass: 1, at: [0, -4, 1], sigma: {mass: 5%}}
      - {shape: point, mass: 3, at: [1, 0, -3]}
"""
    random = np.random.default_rng(7)

    def drawn(mean, sigma):
        return random.normal(mean, sigma, (SAMPLES, *np.shape(mean)))

    turn = np.array([[np.sqrt(3), -1, 0], [1, np.sqrt(3), 0], [0, 0, 2]]) / 2
    mass = drawn(5, 0.15)
    own = box(mass, [1, 2, 3]) + tensors(drawn(np.zeros(6), [0.5, 0.1 * 5 * 10 / 12, 0.1, 0, 0, 0]))
    parts = [(mass, [4, 1, -1] + drawn([0, 0, 0], [0.04, 0.01, 0.02]) @ turn.T, turn @ own @ turn.T)]
    factor, origin = drawn(1, 0.2 / 5), drawn([-3, 0, 2], 0.02)
    parts += [
        (2 * factor, origin, box(2 * factor, [1, 1, 2])),
        (drawn(3, 0.1) * factor, origin + np.array([0, 2, 1]), 0),
    ]
    first = drawn(1, 0.05)
    parts += [(8 * first / (first + 3), np.array([0, -4, 1]), 0), (24 / (first + 3), np.array([1, 0, -3]), 0)]
    assert_scatter(result(write("all.yaml", text)), parts)


@pytest.mark.parametrize(("around", "factor"), [("", 1), ("mass: 40,", 2)])
def test_the_holes_of_a_part_share_its_density(around, factor):
    """A block of 4 × 4 × 1 keeps 12 of its 16 m³: the bush has taken the hole's place, and is not in doubt."""
    parts = """[{shape: box, size: [4, 4, 1], density: 1 kg/m^3, sigma: {mass: 10%}},
        {shape: box, size: [2, 2, 1], remove: true}, {shape: box, size: [1, 1, 1], density: 8 kg/m^3}]"""
    sigma = result(write("block.yaml", f"units: m\nparts: [{{{around} parts: {parts}}}]"))["uncertainty"]
    left = (16 * 32 - 4 * 8) / 12
    change = 0.1 * left if factor == 1 else 0.2 * left - 2.4 / 20 * (left + 8 * 2 / 12)
    assert sigma["mass"] == pytest.approx(1.2 if factor == 1 else 0)
    assert sigma["inertia"][2][2] == pytest.approx(change, rel=1e-3)


def test_text_and_report_show_deviations_and_who_causes_them():
    path = write("list.csv", "name,mass (g),x (mm),y (mm),z (mm),sigma mass\nlight,100,-90,0,0,3\nheavy,900,10,0,0,4")
    shares = result(path)["uncertainty"]["contributors"]
    assert [one["name"] for one in shares] == ["light", "heavy"]
    assert [one["mass"] for one in shares] == pytest.approx([9 / 25, 16 / 25])
    text = run(path).stdout
    assert re.search(r"Mass +1 ± 0.005  kg", text)
    assert re.search(rf"Centre of mass +0 ± {np.hypot(0.27, 0.04):.2g} +0 ± 0 ", text)
    assert re.search(rf"900 ± {np.hypot(24.3, 0.4):.0f} ", text)
    assert re.search(r"light +36.0% +97.9% +100.0%", text)
    page = run(path, "--format", "html").stdout
    assert "± 0.005" in page
    assert "<td>36.0%</td>" in page


@pytest.mark.parametrize(
    ("sigma", "message"),
    [
        ("2%", "such as {mass: 2%}"),
        ("{mass: -1}", "sigma: mass: a standard deviation must not be negative"),
        ("{mass: 1 mm}", "is a length"),
        ("{centre_of_mass: 1}", "did you mean 'center_of_mass'"),
        ("{center_of_mass: [1, 2]}", "a list of three"),
        ("{center_of_mass: 1%}", "a point has no size"),
        ("{inertia: [[1, 2, 0], [0, 1, 0], [0, 0, 1]]}", "symmetric"),
    ],
)
def test_a_sigma_that_makes_no_sense_is_refused(sigma, message):
    assert (
        message in run(write("a.yaml", f"units: m\nparts: [{{shape: point, mass: 1, sigma: {sigma}}}]"), code=2).stderr
    )


def half_last_digit(figure):
    digits, _, exponent = figure.partition("e")
    decimals = len(digits.partition(".")[2]) if "." in digits else len(digits.rstrip("0")) - len(digits)
    return 0.5 * 10.0 ** (int(exponent or 0) - decimals)


def test_an_estimate_shows_no_digit_that_its_bound_does_not_support():
    """Six balls on the rim of a disc are sampled with rays, and each takes away the same."""
    text = """
units: mm
material: steel
parts:
  - {name: disc, shape: cylinder, radius: 50, height: 10}
  - {name: dent, shape: sphere, radius: 7, at: [49, 0, 4], remove: true, repeat: {count: 6, around: z}}
"""
    path = write("disc.yaml", text)
    options = ["--accuracy", "1e-4"]
    coarse, printed = result(path, *options), run(path, *options).stdout
    assert coarse["status"] == "estimated"
    dents = re.findall(r"^  dent.*?  +(-\S+)", printed.split("Groups")[0], re.MULTILINE)
    assert len(dents) == 6
    assert len(set(dents)) == 1
    assert half_last_digit(re.search(r"  Total +(\S+)", printed)[1]) >= coarse["error_bound"]["mass"]


@pytest.mark.parametrize("batch", [False, True])
def test_rounding_moves_no_figure_of_a_result_beyond_its_bound(batch):
    words = [MODELS / "broken-bracket.stl", "--units", "mm", "--material", "steel"]
    full = result(*words)
    bound = full["error_bound"]
    if batch:
        cells = run(words[0], *words).stdout.splitlines()[1].split()[1:8]
    else:
        lines = [
            re.search(f"  {label} +(.*)  \\w", run(*words).stdout) for label in ("Mass", "Centre of mass", "Moments")
        ]
        cells = [cell for line in lines for cell in line[1].split()]
    values = [full["mass"], *1e3 * np.array(full["center_of_mass"]), *1e6 * np.linalg.eigvalsh(full["inertia"])]
    bounds = [bound["mass"], *[1e3 * bound["center_of_mass"]] * 3, *[3e6 * bound["inertia"]] * 3]
    for cell, value, limit in zip(cells, values, bounds, strict=True):
        assert abs(float(cell) - value) <= limit
        assert float(cell) == 0 or half_last_digit(cell) >= limit / 10


def test_nastran_takes_slinches():
    cube = ["solid", "box", "size=1,1,1", "--units", "in", "--mass", "386.0885826771654 lb", "--format", "nastran"]
    card = run(*cube, "--output-units", "slinch,in").stdout.split("CONM2*")[1].split()
    assert float(card[3]) == pytest.approx(1)
    assert f"WTMASS,{0.0254 / 9.80665:.8f}" in run(*cube).stdout
