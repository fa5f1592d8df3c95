"""Mass, centre of mass and inertia of meshes, solids, plates and assemblies; second moments of plane sections.

Results are in SI, with the field names of the command's JSON. What was assumed or repaired is issued as a
`MasspropWarning`, and what has no answer raises `Error`.
"""

from __future__ import annotations

import json as _json
import os as _os
import typing as _t
import warnings as _warnings

from massprop import _core, _inputs
from massprop._results import About, Audit, Body, CheckReport, Diagnostic, Error, Fields, MasspropWarning, Section
from massprop._results import bad_value as _bad_value

if _t.TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence

    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    from massprop._inputs import DataFrame, HasTriangles, Options, Path, Quantity, RobotOptions

__all__ = [
    "About", "Audit", "Body", "CheckReport", "Diagnostic", "Error", "Fields", "MasspropWarning", "Section",
    "audit", "check", "measure", "measure_many", "section", "set_threads", "solid",
]  # fmt: skip
__version__: str = _core.version

_Result = _t.TypeVar("_Result", bound=Fields)


def _announce(result: _Result, *, must_answer: bool = True) -> _Result:
    """Raises a result's failure, or issues its warnings at the line that called the public function."""
    if must_answer and result.status == "failed":
        raise Error(result.diagnostics)
    for one in result.diagnostics:
        if one.severity != "note":
            _warnings.warn(f"[{one.code}] {one.message}", MasspropWarning, stacklevel=3)
    return result


def measure(
    source: Path | tuple[ArrayLike, ArrayLike] | HasTriangles | DataFrame | Mapping[str, _t.Any],
    **options: Unpack[Options],
) -> Body:
    """Measures a file, a `(vertices, faces)` pair, a mesh object, an assembly as a dict, or a parts list as a frame.

    Options: `units` ("mm"); one of `material` ("steel"), `density` (kg/m³, or "7.85 g/cm^3") and `mass`;
    `thickness` for a mid-surface; `quick` to prove closure but not look for overlap; and `scale`, `cap_holes`,
    `cavities`, `accuracy`, `segments`, `timeout` and `catalogs`, as for the command. `bodies=True` gives a part for
    each body of a mesh, and `assign={"housing": "aluminium"}` gives bodies their materials. `wall` and `infill`
    describe a printed part; `layers` is for drawings; `sheet` and `products` are for tables.
    """
    request = _inputs.to_request(options)
    if isinstance(source, str | _os.PathLike):
        reply = _core.measure_file(_inputs.to_paths(source)[0], request)
    elif hasattr(source, "to_csv") and hasattr(source, "columns"):
        reply = _core.measure_table(_inputs.to_table(_t.cast("DataFrame", source)), request)
    elif hasattr(source, "vertices") and hasattr(source, "faces"):
        mesh = _t.cast("HasTriangles", source)
        reply = _core.measure_arrays(*_inputs.to_arrays(mesh.vertices, mesh.faces), request)
    elif isinstance(source, tuple | list) and len(source) == 2:
        reply = _core.measure_arrays(*_inputs.to_arrays(*source), request)
    elif hasattr(source, "keys"):
        reply = _core.measure_text(_inputs.to_text(source), request)
    else:
        raise _bad_value(f"expected a path, (vertices, faces), a mesh or an assembly, not {type(source).__name__}")
    return _announce(Body(*reply))


def solid(shape: str, **keys: _t.Any) -> Body:
    """Measures one primitive: `solid("cylinder", radius=20, height=50, units="mm", material="steel")`.

    The keywords are the keys of a part in an assembly file, and the options of `measure`.
    """
    options = {name: keys.pop(name) for name in _inputs.Options.__annotations__ if name in keys and name != "scale"}
    return _announce(Body(*_core.measure_shape(shape, _inputs.to_texts(keys), _inputs.to_request(options))))


def section(
    source: Path | Mapping[str, _t.Any],
    *,
    cut: str = "",
    about: Sequence[Quantity] | None = None,
    angle: Quantity | None = None,
    **keys: _t.Any,
) -> Section:
    """Measures a section file, a section as a dict, a shape with its keys, a profile, or a mesh file with `cut="z=10"`.

    `about` and `angle` add the fields `about` and `rotated`. For the shape "sector", `angle` is its own.
    `units`, `scale` and `catalogs` are as for `measure`.
    """
    options = {name: keys.pop(name) for name in _inputs.Options.__annotations__ if name in keys and name != "thickness"}
    if source == "sector":
        keys["angle"], angle = angle, None
    point = None if about is None else ",".join(map(_inputs.to_text, about))
    request = _inputs.to_request(options, about=point, angle=None if angle is None else _inputs.to_text(angle))
    if isinstance(source, str | _os.PathLike):
        return _announce(Section(*_core.section(_inputs.to_paths(source)[0], _inputs.to_texts(keys), cut, request)))
    if keys or cut or not hasattr(source, "keys"):
        raise _bad_value("expected a path, a shape or a profile, or else a dict without further keys")
    return _announce(Section(*_core.section_text(_inputs.to_text(source), request)))


def check(spec: Path, **options: Unpack[Options]) -> CheckReport:
    """Holds parts against the requirements of a check file. The options serve where the file gives none.

    A requirement that is not met makes the report false. A check file that cannot be used raises `Error`.
    """
    report = CheckReport(_json.loads(_core.check(_inputs.to_paths(spec)[0], _inputs.to_request(options))))
    if report.diagnostics:
        raise Error(report.diagnostics)
    for checked in report.checks:
        _announce(checked, must_answer=False)
    return report


def audit(robot: Path, **options: Unpack[RobotOptions]) -> Audit:
    """Holds each link of a URDF robot against its shapes, and adds up the whole robot.

    `pose={"elbow": 30}` sets joints for the total; bare angles are degrees. `packages={"arm": "src/arm"}` says where
    `package://arm` is. A link that is wrong makes the audit false. A file that cannot be read raises `Error`.
    """
    return Audit(*_core.audit(_inputs.to_paths(robot)[0], _inputs.to_request(options, _inputs.RobotOptions)))


def measure_many(paths: Path | Iterable[Path], **options: Unpack[Options]) -> list[Body]:
    """Measures files and folders in parallel, and returns the results in order. Ctrl-C stops it.

    A file that fails gives a warning and a Body whose status is "failed"; asking that for a number raises `Error`.
    """
    bodies = [Body(*reply) for reply in _core.measure_files(_inputs.to_paths(paths), _inputs.to_request(options))]
    for body in bodies:
        _announce(body, must_answer=False)
    return bodies


def set_threads(count: int) -> None:
    """Limits the threads of the whole process; 0 means every core. No digit depends on it."""
    _core.set_threads(count)
