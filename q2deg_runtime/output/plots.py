"""Figures of profiles and scans. They depend on no backend, and on no matplotlibrc."""

import io
import os
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from q2deg_runtime.errors import InputError
from q2deg_runtime.model.state import Spin
from q2deg_runtime.output.files import check_writable, write_whole
from q2deg_runtime.output.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PlotFile: TypeAlias = str | os.PathLike[str]

_SUFFIXES = (".png", ".pdf", ".svg")
_STYLES = {Spin.UNPOLARIZED: ("C0", "o"), Spin.POLARIZED: ("C3", "s")}
_FEW_MODES = 4
_VISIBLE = 0.01  # of a mode's peak
_LOCK = threading.Lock()  # matplotlib's settings, fonts and its parser of formulas are shared


class PlotWarning(UserWarning):
    """A figure is missing. Where warnings are errors, ``result`` still has its numbers."""

    result: Result


def failure(error: Exception) -> str:
    """One line on why a figure could not be made."""
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return f"the plot failed, but the numbers are kept. {' '.join(cause.split())[:300]}"


@contextmanager
def warning_on_failure(result: Result) -> Iterator[None]:
    """Whatever goes wrong in drawing a result must not cost its numbers."""
    try:
        yield
    except Exception as error:
        warning = PlotWarning(failure(error))
        warning.result = result
        warnings.warn(warning, stacklevel=4)


def read_plot(plot: PlotFile | None) -> Path | None:
    """The path of a figure, refused now if it could not be written later."""
    if plot is None:
        return None
    if not isinstance(plot, str | os.PathLike) or Path(plot).suffix.lower() not in _SUFFIXES:
        raise InputError(f"plot must name a file that ends in one of {', '.join(_SUFFIXES)}.")
    check_writable(Path(plot))
    return Path(plot)


@contextmanager
def _panels(count: int, title: str, path: Path) -> Iterator[Sequence["Axes"]]:
    """Stacked axes that share their abscissa, and are written to the file after the block."""
    from matplotlib import style
    from matplotlib.figure import Figure

    from q2deg_runtime.process.settings import default_errors

    with _LOCK, style.context("default"), default_errors():
        figure = Figure(figsize=(6.4, 1 + 2.2 * count), layout="constrained")
        figure.suptitle(title)
        yield figure.subplots(count, sharex=True)
        stream = io.BytesIO()
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=150)
    write_whole(path, stream.getvalue())


def draw_profile(profile: Result, path: Path, *, crop: bool) -> None:
    """ρ, the modes and v on both sides of the plane, against u below and z above.

    ``crop`` leaves out the tails, where nothing could be seen.
    """
    import numpy as np

    laboratory, inputs = "z_nm" in profile.columns, profile.inputs
    rs = profile.values["rs"].center if laboratory else inputs["rs"]
    title = f"$r_s$ = {float(rs):.5g}, {inputs['spin']}, {inputs['method']}"  # type: ignore[arg-type]
    modes = [int(name[3:]) for name in profile.columns if name.startswith("psi")]
    u = np.concatenate([-profile.u[::-1], profile.u])

    def mirrored(name: str, parity: int = 1) -> "np.typing.NDArray[np.float64]":
        return np.concatenate([parity * getattr(profile, name)[::-1], getattr(profile, name)])

    with _panels(3, title, path) as (density, waves, potential):
        density.plot(u, mirrored("rho_cm3" if laboratory else "rho"), color="black")
        density.set_ylabel("electrons per cm$^3$" if laboratory else r"$\rho$")
        for mode in modes:
            label = rf"$\psi_{{{mode}}}$, $c$ = {float(profile.values[f'c{mode}'].center):.3g}"
            waves.plot(u, mirrored(f"psi{mode}", (-1) ** mode), label=label)
        waves.set_ylabel(r"$\psi_a$")
        if len(modes) <= _FEW_MODES:
            waves.legend(fontsize="small", frameon=False, loc="upper left")
        potential.plot(u, mirrored("v_meV" if laboratory else "v"), color="black")
        potential.set(xlabel="$u$", ylabel="potential (meV)" if laboratory else "$v$")
        if crop:
            size = np.abs([getattr(profile, f"psi{mode}") for mode in modes])
            visible = (size >= _VISIBLE * size.max(axis=1, keepdims=True)).any(axis=0)
            end = profile.u[visible][-1] or u[-1]
            potential.set_xlim(-end, end)
        ratio = (profile.z_nm if laboratory else profile.z)[-1] / u[-1]
        top = density.secondary_xaxis(
            "top", functions=(lambda x: np.multiply(x, ratio), lambda z: np.divide(z, ratio))
        )
        top.set_xlabel("$z$ (nm)" if laboratory else "$z$ (Bohr radii)")


def draw_scan(scan: Result, path: Path) -> None:
    """r_s² times the energy, and the concentrations of the excited modes, against r_s."""
    import numpy as np

    if "ok" not in scan.columns["status"]:
        return
    excited = [name for name in scan.columns if name[1:].isdigit() and name != "c0"]
    with _panels(2, f"Ground state, {scan.inputs['method']}", path) as (energy, shares):
        for spin, (color, marker) in _STYLES.items():
            rows = np.flatnonzero(scan.spin == spin)
            rows = rows[np.argsort(scan.rs[rows])]
            if not len(rows):
                continue
            rs, style = scan.rs[rows], {"color": color, "marker": marker, "markersize": 3}
            energy.plot(rs, rs**2 * scan.total[rows], label=spin.value, **style)  # type: ignore[arg-type]
            for name in excited:
                share = getattr(scan, name)[rows]
                shares.plot(rs, np.where(share > 0, share, np.nan), **style)  # type: ignore[arg-type]
        energy.set_ylabel("$r_s^2 E$ (Hartree)")
        energy.legend(frameon=False)
        shares.set(xlabel="$r_s$", ylabel=r"$c_1, c_2, \ldots$", ylim=(0, None))
