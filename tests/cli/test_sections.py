import math

import pytest

import samples
from command import MODELS, result, run, write

INCH = 0.0254


def cut(plane, corners=samples.CORNERS, **more):
    return result("section", write("a.stl", samples.binary_stl(corners)), "--cut", plane, "--units", "m", **more)


def box(low, high, inward=False):
    moved = [
        [tuple(high[k] if x > samples.LOW[k] else low[k] for k, x in enumerate(v)) for v in triangle]
        for triangle in samples.CORNERS
    ]
    return [triangle[::-1] for triangle in moved] if inward else moved


@pytest.mark.parametrize(
    ("plane", "centroid", "size"),
    [
        ("z=50", (10, 20), (10, 20)),
        ("z=40", (10, 20), (10, 20)),
        ("Z = 7000 cm", (10, 20), (10, 20)),
        ("x=5", (20, 55), (20, 30)),
        ("y=11", (55, 10), (30, 10)),
    ],
)
def test_a_cut_of_a_box_is_a_rectangle_also_in_its_faces(plane, centroid, size):
    section = cut(plane)
    assert section["centroid"] == pytest.approx(centroid)
    assert section["second_moments"]["xx"] == pytest.approx(size[0] * size[1] ** 3 / 12)
    assert section["perimeter"] == pytest.approx(2 * sum(size))


def test_a_cut_through_vertices_or_along_edges():
    cube = box((0, 0, 0), (1, 1, 1))
    assert cut("x+y+z=1", cube)["area"] == pytest.approx(math.sqrt(3) / 2)
    assert cut("x+y+z=1.5", cube)["area"] == pytest.approx(3 * math.sqrt(3) / 4)
    assert cut("x-y=0", cube)["area"] == pytest.approx(math.sqrt(2))
    for plane in "x+y=0", "z=2":
        assert cut(plane, cube, code=1)["diagnostics"][-1]["code"] == "empty-area"


def test_a_cut_has_holes_islands_steps_and_overlap():
    hollow = box((0, 0, 0), (5, 5, 5)) + box((1, 1, 1), (4, 4, 4), inward=True) + box((2, 2, 2), (3, 3, 3))
    assert cut("z=2.5", hollow)["area"] == pytest.approx(25 - 9 + 1)
    assert cut("z=1", hollow)["area"] == pytest.approx(25)
    assert cut("z=1", box((0, 0, 0), (2, 2, 1)) + box((1, 1, 1), (3, 3, 2)))["area"] == pytest.approx(7)
    overlapping = cut("z=0.5", box((0, 0, 0), (2, 2, 1)) + box((1, 0, 0), (3, 2, 1)))
    assert (overlapping["area"], overlapping["perimeter"]) == pytest.approx((6, 10))


def test_the_text_shows_the_working():
    rows = [line.split() for line in run("section", MODELS / "zed.yaml").stdout.splitlines()]
    assert ["rectangle", "50", "-7.5", "12.5", "104.167", "416.667", "0", "7812.5", "2812.5", "-4687.5"] in rows
    assert next(row for row in rows if row[:1] == ["Total"])[1] == "250"


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        ("{shape: polygon, points: [[0, 0], [1, 1], [1, 0], [0, 1]]}", "crosses or touches itself"),
        ("{shape: polygon, points: [[0, 0], [1, 1], [0, 0]]}", "three different points"),
        ("{shape: rectangle, width: -1, height: 1}", "width: must be greater than 0"),
        ("{shape: rectangle, width: 1 kg, height: 1}", "a length is needed"),
        ("{shape: rectangle, widht: 1, height: 1}", "did you mean 'width'"),
        ("{profile: IPE301}", "did you mean 'IPE300'"),
    ],
)
def test_an_error_names_the_file_and_the_line(shape, message):
    said = run("section", write("a.yaml", f"units: mm\nsection:\n  - {shape}\n"), code=2).stderr
    assert "a.yaml:3: " in said
    assert message in said


@pytest.mark.parametrize(
    "content",
    [
        samples.CATALOG.encode(),
        ("Our stock;;\n\n" + samples.CATALOG.replace(",", ";").replace(".", ","))
        .replace("\n", "\r\n")
        .encode("cp1252"),
        samples.CATALOG.replace(",", "\t").replace("–", "-").encode("utf-16"),
        "\n".join(
            ",".join(f'"{cell.replace(".", ",")}"' for cell in line.split(",")) for line in samples.CATALOG.splitlines()
        ).encode("utf-8-sig"),
    ],
)
def test_a_catalogue_as_a_spreadsheet_saves_it(content):
    write("a.csv", content)
    for name, area in [("w14x30", 8.85), ("L6x3.5x1/2", 4.5), ("HSS9x5x1/2", 12.4), ("pipe10x", 14.9)]:
        assert result("section", name, "--catalog", "a.csv")["area"] == pytest.approx(area * INCH**2)
    assert result("section", "W14x30", "--catalog", "a.csv")["plastic_moduli"]["x"] == pytest.approx(47.3 * INCH**3)


def test_a_catalogue_row_that_does_not_fit_its_dimensions_is_refused():
    write("a.csv", samples.CATALOG.replace(",291,", ",2910,"))
    assert "a.csv:2: 'W14X30'" in run("section", "W14x30", "--catalog", "a.csv", code=2).stderr


def test_a_metric_catalogue_is_known_by_its_proportions():
    write("a.csv", "shape,A,d,bf,tw,tf,Ix,Iy\nW360X44,5710,351,171,6.86,9.78,121,8.16\n")
    assert result("section", "W360x44", "--catalog", "a.csv")["second_moments"]["xx"] == pytest.approx(121e-6)


EUROPEAN = """name,h_mm,b_mm,tw_mm,tf_mm,r1_mm,A [cm²],Iy (cm4),Iz_cm4
HEA200,190,200,6.5,10,18,53.8,3692,1336
UPE200,200,80,6,11,13,29.0,1909,187
Stock 7,200,80,6,11,13,29.0,1909,187
UPN200,200,75,8.5,11.5,11.5,32.2,1910,148
IPN200,200,90,7.5,11.3,7.5,33.4,,
IPE200,200,100,5.6,8.5,,28.5,,
"""


@pytest.mark.parametrize(("name", "area", "weak"), [("HEA200", 53.8, 1336), ("UPE200", 29, 187), ("Stock 7", 29, 187)])
def test_a_european_row_is_drawn_as_the_shape_that_its_values_confirm(name, area, weak):
    section = result("section", name, "--catalog", write("a.csv", EUROPEAN))
    assert section["area"] == pytest.approx(area * 1e-4, rel=2e-3)
    assert section["second_moments"]["yy"] == pytest.approx(weak * 1e-8, rel=3e-3)


@pytest.mark.parametrize(
    ("name", "cause"), [("UPN200", "do not confirm"), ("IPN200", "by its name"), ("IPE200", "no fillet")]
)
def test_a_european_row_of_another_shape_is_refused_by_name(name, cause):
    said = run("section", name, "--catalog", write("a.csv", EUROPEAN), code=2).stderr
    assert f"'{name}'" in said
    assert cause in said


def test_a_tabulated_profile_that_is_cut_has_a_bound_and_so_has_its_solid():
    # The upper half of a W14x30 has half of its tabulated area and Iy.
    shapes = "[{profile: W14x30}, {shape: rectangle, width: 20, height: 20, at: [0, -10], remove: true}]"
    half = result("section", write("a.yaml", f"units: in\nsection: {shapes}"))
    bound = half["error_bound"]
    assert half["status"] == "estimated"
    assert abs(half["area"] - 8.85 / 2 * INCH**2) <= bound["area"] < 0.1 * half["area"]
    assert abs(half["second_moments"]["yy"] - 19.6 / 2 * INCH**4) <= bound["second_moments"]
    for words in ["prism", "height=2 m"], ["plate", "thickness=2 m"]:
        solid = result("solid", *words, "section=a.yaml", "--density", 1000)
        assert solid["status"] == "estimated"
        assert solid["error_bound"]["mass"] == pytest.approx(2000 * bound["area"])


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("solid cube", "`box size=10,10,10`"),
        ("solid tube", "`hollow_cylinder radius=20 inner_radius=18 height=50`"),
        ("solid cylinder r=20 h=50", "`cylinder radius=20 height=50`"),
        ("solid box width=1 height=2 depth=3", "`box size=40,30,20`"),
        ("solid rod length=100 diameter=5", "`cylinder diameter=5 height=100`"),
        ("solid plate size=100,50 thickness=2", "`box size=100,50,2`"),
        ("section tube diameter=20 thickness=2", "`ring diameter=20 inner_diameter=16`"),
        ("section ring od=20 inner_radius=9", "`ring diameter=20 inner_radius=9`"),
    ],
)
def test_an_everyday_word_is_answered_with_what_to_type(words, advice):
    assert advice in run(*words.split(), code=2).stderr
    run(words.split()[0], *advice.strip("`").split())
