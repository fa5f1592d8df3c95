"""Each export is loaded by its real consumer, which must then hold the tetrahedron's tensor."""

import subprocess

import mujoco
import numpy as np
import pytest

from command import BUILD, STEEL, run, tetrahedron, write


@pytest.mark.parametrize(
    ("name", "document"),
    [
        ("urdf", '<robot name="r"><link name="part">{}</link></robot>'),
        ("sdf", '<sdf version="1.7"><model name="r"><link name="part">{}</link></model></sdf>'),
    ],
)
@pytest.mark.skipif(not (BUILD / "tests/load_robot").exists(), reason="this system has no sdformat")
def test_urdfdom_and_sdformat(name, document):
    path, mass, center, tensor = tetrahedron()
    model = write(
        f"exported.{name}", document.format(run(path, *STEEL, "--format", name, "--output-units", "lb,in").stdout)
    )
    loaded = subprocess.run([BUILD / "tests/load_robot", model], capture_output=True, text=True, check=True).stdout
    np.testing.assert_allclose([float(word) for word in loaded.split()], [mass, *center, *tensor.ravel()], rtol=1e-13)


def test_mujoco():
    path, mass, center, tensor = tetrahedron()
    element = run(path, "--units", "m", "--material", "steel", "--format", "mjcf").stdout
    body = mujoco.MjModel.from_xml_string(
        f'<mujoco><worldbody><body name="part"><freejoint/>{element}</body></worldbody></mujoco>'
    ).body("part")
    axes = np.zeros(9)
    mujoco.mju_quat2Mat(axes, body.iquat)
    axes = axes.reshape(3, 3)
    np.testing.assert_allclose([*body.mass, *body.ipos], [1e9 * mass, *(1e3 * center)], rtol=1e-13)
    np.testing.assert_allclose(axes @ np.diag(body.inertia) @ axes.T, 1e15 * tensor, rtol=1e-4)  # MuJoCo's own solver.


def test_pynastran():
    read_bdf = pytest.importorskip("pyNastran.bdf.bdf", reason="pyNastran needs NumPy 1").read_bdf
    path, mass, center, tensor = tetrahedron()
    run(path, path, *STEEL, "--output-units", "t,mm", "-o", "masses.bdf")
    model = read_bdf("masses.bdf", punch=True, debug=None)
    for card in model.masses[1], model.masses[2]:
        np.testing.assert_allclose([card.Mass(), *card.Centroid()], [mass / 1e3, *(1e3 * center)], rtol=1e-11)
        np.testing.assert_allclose(card.Inertia(), 1e3 * tensor, rtol=1e-11)


@pytest.mark.parametrize("name", ["urdf", "sdf", "mjcf", "nastran"])
def test_assumptions_are_in_a_comment_and_a_name_cannot_end_it(name):
    path = tetrahedron()[0].rename("a--> <b.obj")
    done = run(path, "--format", name)
    comments = [line for line in done.stdout.splitlines() if line.startswith(("<!--", "$"))]
    for code in "units-assumed", "density-assumed":
        assert code in done.stderr
        assert any(code in line for line in comments)
    assert all(line.count("--") == 2 for line in comments if name != "nastran")
