"""Volatility quotes."""

from typing import Self

from . import _table
from ._arguments import Numbers, Option, common_count, numbers, option_text, optional_numbers
from ._curve import Curve, pair
from ._errors import Error
from ._library import OPTION_NAMES
from ._object import Object
from ._result import Reader, Result

#: The options that describe the swaps behind quotes.
CONVENTION = set(OPTION_NAMES["smiles"])


class Vols(Object):
    """Volatilities of swaptions, caplets or caps."""

    __slots__ = ()
    _kind = "vols"

    def __init__(
        self, expiries: Numbers, tenors: Numbers, vols: Numbers, strikes: Numbers | None = None, /, **options: Option
    ) -> None:
        """One quote an element, with expiries and tenors in years. `type` is required.

        The fourth argument is the quotes' strikes; the option `strikes` says how they are measured.
        """
        lists = {
            "expiries": numbers("expiries", expiries),
            "tenors": numbers("tenors", tenors),
            "strikes": optional_numbers("strikes", strikes),
            "vols": numbers("vols", vols),
        }
        self._build("berm_vols_new", *lists.values(), common_count(**lists), option_text(options))

    @classmethod
    def sabr(
        cls,
        expiries: Numbers,
        tenors: Numbers,
        alphas: Numbers,
        betas: Numbers,
        rhos: Numbers,
        nus: Numbers,
        **options: Option,
    ) -> Self:
        """A smile an element, from SABR's parameters. `type` says which of Hagan's formulas they are for."""
        given = {"expiries": expiries, "tenors": tenors, "alphas": alphas, "betas": betas, "rhos": rhos, "nus": nus}
        lists = {name: numbers(name, values) for name, values in given.items()}
        return cls._make("berm_vols_sabr", *lists.values(), common_count(**lists), option_text(options))

    @classmethod
    def from_table(cls, table: _table.Source, **options: Option) -> Self:
        """From a column `expiry` and a column for each tenor; or `expiry`, `tenor` and a column for each strike; or
        `expiry`, `tenor`, `vol` and perhaps `strike`. An empty cell is a hole. SABR's parameters have the columns
        `expiry`, `tenor`, `alpha`, `beta`, `rho` and `nu`.
        """
        found = _table.Table("vols", table, index="expiry")
        if "alpha" in found.headings:
            # The last three are what `smiles` reports beside the parameters.
            found.allow_only(["expiry", "tenor", "alpha", "beta", "rho", "nu", "forward", "rms_error", "worst_error"])
            expiries, tenors = found.column("expiry", _table.years), found.column("tenor", _table.years)
            alphas, betas, rhos, nus = (found.column(name, _table.number) for name in ("alpha", "beta", "rho", "nu"))
            return cls.sabr(expiries, tenors, alphas, betas, rhos, nus, **options)
        if "vol" in found.headings or "strike" in found.headings:
            found.allow_only(["expiry", "tenor", "strike", "vol"])
            expiries, tenors = found.column("expiry", _table.years), found.column("tenor", _table.years)
            strikes = found.optional_column("strike", _table.number)
            return cls(expiries, tenors, found.column("vol", _table.number), strikes, **options)
        return cls(*_grid(found), **options)

    def strip_caplets(self, discount: Curve, *, forward: Curve | None = None, **options: Option) -> Self:
        """The caplet volatilities that reprice these flat cap quotes."""
        return self._make("berm_vols_strip_caplets", *pair(discount, forward), self, option_text(options))

    def smiles(self, discount: Curve, *, forward: Curve | None = None, **options: Option) -> Result:
        """The quotes that are changed to avoid "arbitrage"; and with `smile="sabr"` each fit, in "sabr"."""
        return Reader("berm_vols_smiles", *pair(discount, forward), self, option_text(options)).result()

    def shifted(
        self, shifts: Numbers, *, expiries: Numbers | None = None, tenors: Numbers | None = None, **options: Option
    ) -> Self:
        """A copy with each quote shifted, bilinearly between the points. `change` is required."""
        shifted = self._shifted(shifts, expiries, tenors, **options)
        Reader("berm_vols_report", shifted).warn()
        return shifted

    def _shifted(self, shifts: Numbers, expiries: Numbers | None, tenors: Numbers | None, **options: Option) -> Self:
        lists = {
            "expiries": optional_numbers("expiries", expiries),
            "tenors": optional_numbers("tenors", tenors),
            "shifts": numbers("shifts", shifts),
        }
        return self._make("berm_vols_shifted", self, *lists.values(), common_count(**lists), option_text(options))

    def report(self) -> Result:
        """The "quotes"."""
        return Reader("berm_vols_report", self).result()

    def _has_convention(self) -> bool:
        """Whether the quotes say which swaps they are on."""
        source, options = self._arguments[0], self._arguments[-1]
        if isinstance(source, Vols):
            return source._has_convention()
        assert isinstance(options, bytes)
        names = {given.partition("=")[0].strip().lower() for given in options.decode().split(";")}
        return self._function == "berm_vols_strip_caplets" or not names.isdisjoint(CONVENTION)


def _grid(table: _table.Table) -> tuple[list[float], list[float], list[float], list[float] | None]:
    """The expiries, tenors, volatilities and strikes of a matrix or a cube."""
    down, tenors = table.column("expiry", _table.years), table.optional_column("tenor", _table.years)
    read = _table.years if tenors is None else _table.number
    across = {
        column: read(f"a heading of {table.name}", heading)
        for column, heading in table.headings.items()
        if column not in ("expiry", "tenor")
    }
    if tenors is None and min(across.values(), default=1) < 0.08:
        raise Error(f"the headings of {table.name} are too short for tenors; if they are strikes, add a column tenor")
    cells = [(i, column) for i, row in enumerate(table.rows) for column in across if column in row.cells]
    expiries, headings = [down[i] for i, _ in cells], [across[column] for _, column in cells]
    vols = [table.rows[i].require(column, _table.number) for i, column in cells]
    if tenors is None:
        return expiries, headings, vols, None
    return expiries, [tenors[i] for i, _ in cells], vols, headings
