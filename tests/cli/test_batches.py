import csv
import os
import pty
import signal
import subprocess
import time
from pathlib import Path

import pytest

import assimp_samples
import samples
from command import PROGRAM, STEEL, assert_box, codes, result, results, run, write

BOX = samples.binary_stl()


def test_folders_are_walked_in_order_and_a_bad_file_only_has_its_row():
    for name in ["p/b.stl", "p/a/z.STL", "p/.hidden.stl", "p/notes.txt", "last.stl"]:
        write(name, BOX)
    write("p/c.stl", BOX[:-9])
    write("p/d.yaml", "parts: [{shape: box, size: [10, 20, 30], at: [10, 20, 55]}]")
    write("p/settings.yaml", "colour: red")
    records = results("p", "last.stl", *STEEL, code=2)
    assert [record["source"] for record in records] == ["p/a/z.STL", "p/b.stl", "p/c.stl", "p/d.yaml", "last.stl"]
    assert records.pop(2)["status"] == "failed"
    for record in records:
        assert_box(record)
    rows = [line.split() for line in run("p", *STEEL, code=2).stdout.splitlines()]
    assert (rows[1][:2], rows[3][0], len(rows)) == (["exact", "0.0471"], "failed", 5)
    Path("empty").mkdir()
    assert "holds no meshes" in run("empty", code=2).stderr


@pytest.mark.parametrize(
    ("separator", "encoding"), [("\n", "utf-8"), ("\0", "utf-8"), ("\r\n", "utf-8-sig"), ("\r\n", "utf-16")]
)
def test_a_list_of_files_keeps_its_order(separator, encoding):
    names = [str(write(f"pièce {i % 7}.stl", BOX)) for i in range(2500)]
    assert [
        record["source"]
        for record in results("--files-from", "-", *STEEL, stdin=separator.join(names).encode(encoding))
    ] == names


def test_csv_has_units_in_its_header_and_no_formulas():
    names = ['=cmd(),"x".stl', "-2+3.stl", "a\x1b[31m\n.stl"]
    for name in names:
        write(name, BOX)
    done = run(*STEEL, "--format=csv", "--output-units", "g,cm", "--", *names)
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert [row["source"] for row in rows] == ["'" + names[0], "'" + names[1], "a\\x1b[31m\\x0a.stl"]
    assert [float(rows[0][key]) for key in ("mass [g]", "central_tensor_zz [g*cm^2]")] == pytest.approx([47.1, 19.625])
    for name in "text", "json", "urdf", "nastran", "html":
        done = run(names[2], "--format", name)
        assert "\x1b" not in done.stdout + done.stderr


def test_a_hang_inside_assimp_costs_one_file():
    slow = write("a.3ds", assimp_samples.studio())
    first, second = results(slow, write("b.stl", BOX), *STEEL, "--timeout", 1e-9, code=2)
    assert codes(first) == ["timeout"]
    assert_box(second)


def test_a_closed_pipe_ends_quietly_and_a_full_disk_is_an_error():
    write("a.stl", BOX)
    process = subprocess.Popen(
        [PROGRAM, *["a.stl"] * 3000, *STEEL, "--format=json"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    process.stdout.readline()
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert "No space left" in run("a.stl", *STEEL, "--format=json", "-o", "/dev/full", code=2).stderr


def test_an_existing_output_survives_bad_input_and_an_interrupt():
    old = write("out/old.json", "precious")
    old.chmod(0o640)
    run("missing.stl", "-o", old, code=2)
    process = subprocess.Popen([PROGRAM, write("a.stl", BOX), "-", *STEEL, "-o", old], stdin=subprocess.PIPE)
    for _ in range(6000):
        if len(os.listdir("out")) == 2:
            break
        time.sleep(0.01)
    process.terminate()
    assert process.wait() == -signal.SIGTERM
    assert (os.listdir("out"), old.read_text()) == (["old.json"], "precious")
    run("a.stl", *STEEL, "-o", old)
    assert old.stat().st_mode & 0o777 == 0o640
    assert result("diff", old, "a.stl", *STEEL)["passed"]


def test_progress_shows_on_a_terminal_while_the_work_lasts():
    os.mkfifo("slow.stl")
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [PROGRAM, write("a.stl", BOX), "slow.stl", *STEEL], stdout=subprocess.PIPE, stderr=theirs
    )
    seen = b""
    while b"of 2 files" not in seen:
        seen += os.read(ours, 100)
    Path("slow.stl").write_bytes(BOX)
    assert process.communicate()[0].count(b"exact") == 2
    assert run("a.stl", "a.stl", *STEEL).stderr == ""


def test_no_input_is_replaced_however_it_was_named():
    write("a.stl", BOX)
    run(write("a.yaml", "parts: [{mesh: a.stl, at: [1, 0, 0]}]"), *STEEL, "-o", "a.stl", code=2)
    run("--files-from", write("list.txt", "a.stl\n"), *STEEL, "-o", "list.txt", code=2)
    assert (Path("a.stl").read_bytes(), Path("list.txt").read_text()) == (BOX, "a.stl\n")
    for _ in range(2):
        run(".", *STEEL, "-o", "out.json")


def test_a_folder_says_that_it_passed_over_cad_files():
    write("p/a.stl", BOX)
    write("p/housing.igs", "ISO-10303-21;")
    assert "p/housing.igs" in run("p", *STEEL).stderr


def test_a_batch_prints_every_warning_but_only_ten_notes_of_a_kind():
    flat = [[samples.VERTICES[0], samples.VERTICES[0], samples.VERTICES[1]]]
    for i in range(13):
        write(f"p/{i}.stl", samples.binary_stl(samples.CORNERS + flat))
    done = run("p", "--units=mm", "--format=csv")
    assert done.stderr.count("warning[") == 13
    assert done.stderr.count("note[zero-area]: p/") == 10
    assert "note[zero-area]: 3 more" in done.stderr
    assert done.stdout.count("zero-area") == 13
