"""The projects of slicers, and the extensions of 3MF."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

import samples
import scene_samples as scenes
from command import assert_box, codes, result, write
from samples import VERTICES
from scene_checks import BOX, bodies, measured, message, refusal
from scene_samples import mesh_xml, setting, shifted


def prusa(*volumes, build='<item objectid="1"/>', more=None):
    """Each volume has a name, a type and a shift along x."""
    model = samples.model_xml(f'<object id="1">{mesh_xml(*(shifted(x) for _, _, x in volumes))}</object>', build)
    settings = scenes.prusa_settings(*(volume[:2] for volume in volumes))
    return samples.three_mf(model, {"Metadata/Slic3r_PE_model.config": settings, **(more or {})})


def test_prusaslicers_negative_volume_cuts_only_the_parts_before_it():
    part, hole, peg = ("part", "ModelPart", 0), ("hole", "NegativeVolume", 6), ("peg", "ModelPart", 12)
    assert measured("a.3mf", prusa(part, hole, peg))["volume"] == pytest.approx(1.6 * BOX, rel=1e-3)
    assert measured("a.3mf", prusa(part, peg, hole))["volume"] == pytest.approx(1.2 * BOX, rel=1e-3)
    assert bodies("a.3mf", prusa(part, peg)) == ["bracket/part", "bracket/peg"]
    assert bodies("a.3mf", prusa(part)) == ["bracket"]


@pytest.mark.parametrize(
    ("kind", "noun"),
    [("ParameterModifier", "modifier"), ("SupportBlocker", "support blocker"), ("SupportEnforcer", "support enforcer")],
)
def test_helper_volumes_are_left_out_with_a_note(kind, noun):
    record = measured("a.3mf", prusa(("part", "ModelPart", 0), ("helper", kind, 5)), "--strict")
    assert_box(record)
    assert message(record, "ignored-object") == f"a.3mf: left out 1 {noun}: 'helper'"


def test_slicer_settings_that_cannot_be_trusted_are_refused():
    assert "'Lattice'" in refusal("a.3mf", prusa(("part", "Lattice", 0)))
    stale = {"Metadata/Slic3r_PE_model.config": scenes.prusa_settings(("a", "ModelPart"), ("b", "NegativeVolume"))}
    assert "do not fit the 12 triangles" in refusal("a.3mf", samples.three_mf(others=stale), "bad-index")


def test_objects_beside_prusaslicers_first_bed_get_a_warning():
    bed = {"Metadata/Slic3r_PE.config": "; a = 1\n; bed_shape = 0x0,250x0,250x210,0x210\n"}
    for x, warned in (100, False), (400, True):
        build = f'<item objectid="1"/><item objectid="1" transform="1 0 0 0 1 0 0 0 1 {x} 0 0"/>'
        record = measured("a.3mf", prusa(("part", "ModelPart", 0), build=build, more=bed))
        assert ("several-plates" in codes(record)) == warned


@pytest.mark.skipif(not shutil.which("prusa-slicer"), reason="skipped: PrusaSlicer is not installed")
@pytest.mark.parametrize("kind", ["3mf", "amf"])
def test_a_project_that_prusaslicer_has_written(kind):
    write("a.3mf", prusa(("part", "ModelPart", 0), ("hole", "NegativeVolume", 6), ("helper", "SupportBlocker", -3)))
    command = ["prusa-slicer", f"--export-{kind}", "--duplicate", "2", "--output", f"out.{kind}", "a.3mf"]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    record = result(next(Path().glob(f"out*.{kind}")), "--material", "steel")
    assert record["volume"] == pytest.approx(2 * 0.6 * BOX, rel=1e-3)
    assert "support blocker" in message(record, "ignored-object")


def component(number, x=0):
    return f'<component objectid="{number}" transform="1 0 0 0 1 0 0 0 1 {x} 0 0"/>'


def test_bambus_parts_may_share_a_mesh_and_its_negative_parts_cut_them_all():
    parts = [("hole", "negative_part"), ("plate", "normal_part"), ("zone", "modifier_part")]
    listed = "".join(f'<part id="1" subtype="{kind}">{setting("name", name)}</part>' for name, kind in parts)
    members = (component(1, 6) + component(1) + component(1, -30)).replace("objectid", 'p:path="/3D/o.model" objectid')
    others = {
        "3D/o.model": samples.model_xml(samples.OBJECT.replace('id="1"', 'id="1" type="other"'), ""),
        "Metadata/model_settings.config": f'<config><object id="1">{setting("name", "lid")}{listed}</object></config>',
    }
    project = samples.three_mf(samples.model_xml(f'<object id="1"><components>{members}</components></object>'), others)
    assert_box(measured("a.3mf", project), center=(8, 20, 55), size=(6, 20, 30), tolerance=1e-3)
    assert "lid/plate" in bodies("a.3mf", project)


def test_several_plates_get_a_warning_and_can_be_told_apart():
    plates = "".join(
        f"<plate><model_instance>{setting('object_id', 1)}{setting('instance_id', n)}</model_instance></plate>"
        for n in range(2)
    )

    def project(printable):
        build = (
            f'<item objectid="1"/><item objectid="1" printable="{printable}" transform="1 0 0 0 1 0 0 0 1 300 0 0"/>'
        )
        return samples.three_mf(
            samples.model_xml(build=build), {"Metadata/model_settings.config": f"<config>{plates}</config>"}
        )

    assert "(plate 1, plate 2)" in message(measured("a.3mf", project(1)), "several-plates")
    assert_box(measured("a.3mf", project(1), "--assign", "plate 2=ignore"))
    assert_box(measured("a.3mf", project(0), "--strict"))


def test_prusaslicer_3_keeps_its_settings_in_json():
    objects = samples.OBJECT + samples.group(2, [1]) + samples.group(3, [1])
    objects += f'<object id="4"><components>{component(2)}{component(3, 6)}</components></object>'
    volumes = [{"id": 2, "type": "ModelPart"}, {"id": 3, "type": "NegativeVolume"}]
    settings = {"objects": [{"id": 4, "volumes": volumes, "instances": [{"ord": 0, "printable": False}]}]}
    model = samples.model_xml(objects, '<item objectid="4" transform="1 0 0 0 1 0 0 0 1 99 0 0"/><item objectid="4"/>')
    project = samples.three_mf(model, {"Metadata/PrusaSlicer3_project.json": json.dumps(settings)})
    assert_box(measured("a.3mf", project), center=(8, 20, 55), size=(6, 20, 30), tolerance=1e-3)


@pytest.mark.parametrize("key", ["anti_overhang_mesh", "support_mesh", "infill_mesh", "cutting_mesh"])
@pytest.mark.parametrize(
    "form",
    [
        '<metadatagroup><metadata name="cura:{}">{}</metadata></metadatagroup>',
        '<settings><setting key="{}">{}</setting></settings>',
    ],
)
def test_curas_helper_meshes_are_left_out(key, form):
    helper = f'<object id="2">{form.format(key, True)}{mesh_xml(shifted(5))}</object>'
    model = (
        f'<object id="1">{form.format(key, False)}{mesh_xml(VERTICES)}<components>{component(2)}</components></object>'
    )
    record = measured("a.3mf", samples.three_mf(samples.model_xml(helper + model)), "--strict")
    assert_box(record)
    assert codes(record) == ["ignored-object"]


def test_3mf_extensions_are_read_or_refused_by_name():
    def model(objects, uri, build='<item objectid="1"/>'):
        attributes = f'requiredextensions="e" xmlns:e="http://schemas.3mf.io/3dmanufacturing/{uri}/2023/07"'
        return samples.three_mf(samples.model_xml(objects, build, attributes))

    def boolean(operation):
        other = '<e:boolean objectid="1" transform="1 0 0 0 1 0 0 0 1 6 0 0"/>'
        shape = f'<object id="2"><e:booleanshape objectid="1" operation="{operation}">{other}</e:booleanshape></object>'
        return model(samples.OBJECT + shape, "booleanoperations", '<item objectid="2"/>')

    assert measured("a.3mf", boolean("difference"))["volume"] == pytest.approx(0.6 * BOX, rel=1e-3)
    assert measured("a.3mf", boolean("union"))["volume"] == pytest.approx(1.6 * BOX, rel=1e-3)
    assert "intersection" in refusal("a.3mf", boolean("intersection"))
    assert "/securecontent/" in refusal("a.3mf", model(samples.OBJECT, "securecontent"))
    for uri, old, new, name in [
        ("beamlattice", "</mesh>", "<e:beamlattice/></mesh>", "beamlattice"),
        ("displacement", "mesh>", "e:displacementmesh>", "displacementmesh"),
        ("volumetric", "</object>", "<e:levelset/></object>", "levelset"),
        ("slice", 'id="1"', 'id="1" e:meshresolution="lowres"', "slicestack"),
    ]:
        assert_box(measured("a.3mf", model(samples.OBJECT, uri), "--strict"))
        assert name in refusal("a.3mf", model(samples.OBJECT.replace(old, new), uri))
