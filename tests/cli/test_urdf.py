import os
import re
from pathlib import Path

import numpy as np
import pytest

from command import MODELS, codes, result, run, tetrahedron, write
from robots import BAR, box, box_tensor, inertial, joint, link, one_link, urdf

MESH = '<mesh filename="{}" scale="0.001 0.001 0.001"/>'


def robot(declared, geometry=None, kind="collision", name="robot.urdf"):
    shape = f"<{kind}><geometry>{geometry or MESH.format('tetrahedron.obj')}</geometry></{kind}>"
    return write(name, f'<robot name="r">\n<link name="part">\n  {declared}\n  {shape}\n</link>\n</robot>\n')


def test_each_likely_mistake_is_named():
    _, mass, center, tensor = tetrahedron()
    about_origin = tensor + mass * (center @ center * np.eye(3) - np.outer(center, center))
    for declared, mistake in [
        (inertial(mass, center, np.diag([1e-7, 1e-7, 4e-7])), "impossible-inertia"),
        (inertial(-mass, center, tensor), "impossible-inertia"),
        (inertial(mass, [0.05, 0, 0], tensor), "center-outside"),
        (inertial(mass, 1000 * center, tensor), "wrong-units"),
        (inertial(mass, center, 1e6 * tensor), "wrong-units"),
        (inertial(mass, center, 2 * np.diag(np.diag(tensor)) - tensor), "product-sign"),
        (inertial(mass, center, about_origin), "about-origin"),
        (inertial(mass, center, np.eye(3)), "placeholder"),
        (inertial(mass, center, 1e-3 * np.eye(3)), "placeholder"),
    ]:
        assert codes(result("urdf", robot(declared), code=1)["links"][0]) == [mistake]
    unscaled = robot(inertial(mass, center, tensor), '<mesh filename="tetrahedron.obj"/>')
    assert "probably in millimetres" in run("urdf", unscaled, code=1).stderr
    assert codes(result("urdf", robot(inertial(mass, center, 0.8 * tensor)))["links"][0]) == ["not-uniform"]


def test_a_right_inertial_matches_in_any_frame_and_for_any_shape():
    _, mass, center, tensor = tetrahedron()
    turn = np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]])
    for declared, geometry in [
        (inertial(mass, center, turn.T @ tensor @ turn, f"0 0 {np.pi / 2}"), None),
        (inertial(7850 * 6, [0, 0, 0], 7850 / 2 * np.diag([13, 10, 5])), '<box size="1 2 3"/>'),
        (
            inertial(7850 * 3 * np.pi, [0, 0, 0], 7850 * 3 * np.pi * np.diag([1, 1, 0.5])),
            '<cylinder radius="1" length="3"/>',
        ),
        (inertial(7850 * 4 / 3 * np.pi, [0, 0, 0], 7850 * 4 / 3 * np.pi * 0.4 * np.eye(3)), '<sphere radius="1"/>'),
    ]:
        found = result("urdf", robot(declared, geometry, "visual"), "--strict")["links"][0]
        assert found["verdict"] == "matches"
        assert found["implied_density"] == pytest.approx(7850)
        assert max(found["relative_difference"].values()) < 1e-12


def test_packages_are_found_by_option_by_path_and_by_parent_folders():
    path, *properties = tetrahedron()
    write("far/away/arm/meshes/t.obj", path.read_bytes())
    geometry = MESH.format("package://arm/meshes/t.obj")
    plain = {key: value for key, value in os.environ.items() if key != "ROS_PACKAGE_PATH"}
    assert "--package arm=DIR" in run("urdf", robot(inertial(*properties), geometry), env=plain).stderr
    run("urdf", "robot.urdf", "--package", "arm=far/away/arm", "--strict", env=plain)
    run("urdf", "robot.urdf", "--strict", env={**plain, "ROS_PACKAGE_PATH": "/nowhere:far/away"})
    run("urdf", robot(inertial(*properties), geometry, name="far/away/arm/urdf/robot.urdf"), "--strict", env=plain)
    assert "nothing is fetched" in run("urdf", robot("", MESH.format("http://example.invalid/t.obj"))).stderr
    assert "expanded first" in run("urdf", robot("", '<box size="${a} 1 1"/>'), code=2).stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_write_changes_the_values_and_no_other_byte(encoding):
    _, mass, center, tensor = tetrahedron()
    declared = inertial(mass, [0, 0, 0], np.eye(3)).replace(
        "<mass value", "<!-- gewogen für 2 € -->\r\n\t<mass  value".replace("€", "EUR")
    )
    before = robot(declared.replace('ixx="1.0"', "ixx = '1.0'")).read_bytes().decode()
    run("urdf", write("robot.urdf", before.encode(encoding)), "--write", "fixed.urdf")
    with open("fixed.urdf", "rb") as file:
        after = file.read()
    blanked = [
        re.sub(r"""((xyz|i[xyz]{2}) ?= ?["'])[^"']*""", r"\1", text) for text in (before, after.decode(encoding))
    ]
    assert blanked[0] == blanked[1]
    fixed = result("urdf", "fixed.urdf")["links"][0]["declared"]
    np.testing.assert_allclose(fixed["inertia"], tensor, rtol=1e-12)
    np.testing.assert_allclose(fixed["center_of_mass"], center, rtol=1e-12)


@pytest.mark.parametrize(
    "declared", ["", '<inertial><mass value="1"/><inertia ixx="1" ixy="0" ixz="0" iyy="1" iyz="0" izz="1"/></inertial>']
)
def test_write_with_a_density_adds_what_is_missing(declared):
    _, mass, center, _ = tetrahedron()
    run("urdf", robot(declared), "--material", "steel", "--write", "robot.urdf")
    fixed = result("urdf", "robot.urdf")["links"][0]["declared"]
    assert [fixed["mass"], *fixed["center_of_mass"]] == pytest.approx([mass, *center])


def test_write_fills_in_a_tensor_but_does_not_weigh_millimetres_as_metres():
    _, mass, _, tensor = tetrahedron()
    run("urdf", robot(f'<inertial><mass value="{mass}"/></inertial>'), "--write", "fixed.urdf")
    np.testing.assert_allclose(result("urdf", "fixed.urdf")["links"][0]["declared"]["inertia"], tensor, rtol=1e-12)
    unscaled = robot("", '<mesh filename="tetrahedron.obj"/>')
    assert "wrong-units" in run("urdf", unscaled, "--material=steel", "--write", "fixed.urdf", code=1).stderr
    assert "decimal comma" in run("urdf", robot('<inertial><mass value="1,5"/></inertial>'), code=2).stderr


def test_uris_as_tools_write_them():
    path, *properties = tetrahedron()
    write("store/my arm/100% t.obj", path.read_bytes())
    here = Path.cwd()
    for uri in [
        "package://my%20arm/100%25%20t.obj",
        "model://my arm/100% t.obj",
        "$(find my arm)/100% t.obj",
        f"file://localhost{here}/store/my%20arm/100%25%20t.obj",
        f"file:{here}/tetrahedron.obj",
    ]:
        file = robot(inertial(*properties), MESH.format(uri))
        found = result("urdf", file, env={**os.environ, "GAZEBO_MODEL_PATH": "store"})
        assert found["links"][0]["verdict"] == "matches", uri


@pytest.mark.parametrize(
    ("shape", "moments"),
    [
        ('<capsule radius="0.05" length="0"/>', [0.001] * 3),
        ('<drake:ellipsoid a="0.1" b="0.05" c="0.02"/>', [0.00058, 0.00208, 0.0025]),
    ],
)
def test_other_tools_shapes(shape, moments):
    assert one_link(inertial(1, [0, 0, 0], np.diag(moments)), collision=shape)["verdict"] == "matches"


def test_a_quaternion_turns_and_is_reset_by_write():
    turn = 'quat_xyzw="0 0 1 1"'
    tensor = box_tensor(2, BAR[[1, 0, 2]])
    declared = inertial(2, [0, 0, 0], tensor).replace('rpy="0 0 0"', turn)
    assert one_link(declared, collision=box(BAR))["verdict"] == "matches"
    run("urdf", "robot.urdf", "--write", "fixed.urdf")
    assert "rpy" not in Path("fixed.urdf").read_text().split("<inertial>")[1].split("</inertial>")[0]
    np.testing.assert_allclose(result("urdf", "fixed.urdf")["total"]["inertia"], box_tensor(2, BAR), atol=1e-15)


def test_one_odd_link_never_refuses_the_rest():
    right = inertial(2, [0, 0, 0], box_tensor(2, BAR))
    shapes = [
        '<plane normal="0 0 1"/>',
        '<box size="1 -1 1"/>',
        '<mesh filename="gone.stl"/>',
        '<mesh filename="bad.stl"/>',
    ]
    write("bad.stl", "solid x\nfacet normal nonsense")
    links = [link("good", right, box(BAR)), *(link(f"odd{i}", right, shape) for i, shape in enumerate(shapes))]
    joints = [joint(f"j{i}", "good", f"odd{i}") for i in range(len(shapes))]
    found = result("urdf", urdf(*links, *joints, "<xacro:left_over/>"))
    assert [one["verdict"] for one in found["links"]] == ["matches"] + ["unknown"] * len(shapes)
    assert (found["total"]["mass"], codes(found)) == (10, ["unexpanded-xacro"])
    run("urdf", "robot.urdf", "--strict", code=1)

    found = result("urdf", urdf(links[0], link("odd0", right.replace('"2"', '"two"'), box(BAR)), joints[0]), code=2)
    assert [(one["verdict"], codes(one)) for one in found["links"]] == [("matches", []), ("unknown", ["bad-number"])]
    assert found["total"] is None


def test_the_table_leads_with_what_to_fix_and_sums_up_the_rest():
    tensor = box_tensor(2, BAR)
    links = [link(f"frame{i}") for i in range(3)]
    links += [link("dummy", inertial(1e-3, [0, 0, 0], 1e-6 * np.eye(3)), box([1e-3] * 3))]
    links += [link(f"motor{i}", inertial(2, [0.03, 0, 0], 0.9 * tensor), box(BAR)) for i in range(2)]
    links += [link("fine", inertial(2, [0, 0, 0], tensor), box(BAR))]
    links += [link("bad", inertial(2, [0, 0, 0], 1e6 * tensor), box(BAR))]
    names = re.findall('link name="(\\w+)"', "".join(links))
    done = run("urdf", urdf(*links, *(joint(name, names[0], name, "continuous") for name in names[1:])), code=1)
    rows = done.stdout.split("\n\n")[1].splitlines()
    assert [row.split()[:2] for row in rows[1:3]] == [["bad", "wrong"], ["fine", "matches"]]
    assert rows[3:] == [
        "  Not listed: 2 plausible links that are not uniform, and 4 frames or dummy links of a gram or less."
    ]
    assert re.findall(r"^\w+\[.*?\]", done.stderr, re.MULTILINE) == ["error[wrong-units]"]


def test_write_takes_only_and_lists_its_changes():
    tensor = box_tensor(2, BAR)
    factors = {"big": 1e3, "motor": 0.9, "other": 0.9}
    file = urdf(*(link(name, inertial(2, [0, 0, 0], k * tensor), box(BAR)) for name, k in factors.items()))

    def rewritten(*only, code=0):
        said = run("urdf", file, "--write", "fixed.urdf", *(f"--only={name}" for name in only), code=code).stderr
        after = result("urdf", "fixed.urdf", code=code)["links"]
        return said, [one["name"] for one in after if one["verdict"] == "matches"]

    said, changed = rewritten("wrong")
    assert changed == ["big"]
    assert "tensor changed by 99.9%, moments (0.867, 15.3, 15.6) → (0.000867, 0.0153, 0.0156)" in said
    assert rewritten("wrong", "motor")[1] == ["big", "motor"]
    assert rewritten("motor", code=1)[1] == ["motor"]
    assert rewritten()[1] == list(factors)
    assert "did you mean 'motor'" in run("urdf", file, "--write", "fixed.urdf", "--only", "motr", code=2).stderr


@pytest.mark.parametrize(
    "visual", ["", '<mesh filename="gone.stl"/>', '<mesh filename="open.obj"/>', box([0.03, 0.03, 0.3])]
)
@pytest.mark.parametrize("options", [(), ("--geometry", "collision")])
def test_write_never_takes_a_foot_for_the_leg(visual, options):
    write(
        "open.obj", "v -0.02 -0.02 -0.15\nv 0.02 0.02 -0.15\nv -0.02 0.02 0.15\nv 0.02 -0.02 0.15\nf 1 2 3\nf 1 4 2\n"
    )
    tensor = box_tensor(0.7, [0.03, 0.03, 0.3])
    shin = link("shin", inertial(0.7, [0, 0, 0], tensor), '<sphere radius="0.025"/>', visual)
    file = urdf(shin.replace("<collision>", '<collision><origin xyz="0 0 -0.15"/>'))
    run("urdf", file, *options, "--write", "fixed.urdf")
    np.testing.assert_allclose(result("urdf", "fixed.urdf")["total"]["inertia"], tensor, atol=1e-15)


def test_xacro_runs_only_when_asked():
    program = write(
        "bin/xacro", '#!/bin/sh\necho "$#" > ran\ngrep -q broken "$1" && echo no such macro >&2 && exit 2\n'
    )
    program.write_text(program.read_text() + 'sed -e "s/\\${a}/0.3/" -e "s/<xacro:[^>]*>//" "$1"\n')
    program.chmod(0o755)
    env = {**os.environ, "PATH": f"{program.parent.absolute()}:{os.environ['PATH']}"}
    text = urdf(
        '<xacro:property name="a"/>', link("a", inertial(2, [0, 0, 0], np.eye(3)), '<box size="${a} 0.06 0.04"/>')
    )
    file = write("my robot; $(x).xacro", text.read_text())
    assert "pass --xacro" in run("urdf", file, code=2, env=env).stderr
    assert not Path("ran").exists()
    run("urdf", file, "--xacro", "--write", "fixed.urdf", env=env)
    assert Path("ran").read_text() == "1\n"
    assert result("urdf", "fixed.urdf")["links"][0]["verdict"] == "matches"
    run("urdf", text, "--xacro", "--write", f"./{text}", code=2, env=env)
    assert text.read_text() == file.read_text()
    assert "no such macro" in run("urdf", write("b.xacro", "broken"), "--xacro", code=2, env=env).stderr
    assert "cannot run xacro" in run("urdf", file, "--xacro", code=2, env={"PATH": "/nowhere"}).stderr


def test_a_step_file_serves_as_a_mesh():
    part = result(MODELS / "gearbox.step", "--material", "steel")
    declared = inertial(part["mass"], part["center_of_mass"], np.array(part["inertia"]))
    found = one_link(declared, f'<mesh filename="{MODELS}/gearbox.step"/>')
    assert (found["verdict"], found["implied_density"]) == ("matches", pytest.approx(7850, rel=0.01))


def test_write_does_not_fit_a_right_tensor_to_a_mass_in_grams():
    file = urdf(link("a", inertial(2000, [0, 0, 0], box_tensor(2, BAR)), box(BAR)))
    assert "its mass is too large" in run("urdf", file, "--write", "fixed.urdf", code=1).stderr
    assert Path("fixed.urdf").read_text() == file.read_text()
