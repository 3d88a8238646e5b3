"""The types of the library's arguments. The choices are written out so that an editor can offer them."""

from __future__ import annotations

import datetime
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, Union

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Conversion = Literal["none", "wind_cf", "clearness", "cube", "sqrt"]
Aggregation = Literal["none", "daily_mean", "daily_max", "hourly_mean"]
DateOrder = Literal["auto", "day_first", "month_first"]
DecimalMark = Literal["auto", "point", "comma"]
Reader = Literal["auto", "gdal", "xarray"]
Method = Literal["uncertainty", "exact", "ring", "fit", "binary", "random", "systematic", "greedy", "usr", "u5", "ua"]
StoppingRule = Literal["triple17", "triple25", "std25", "std17", "std10", "absdiff", "iterations"]
CurveModel = Literal["halving", "nugget", "stretched"]

FilePath = Union[str, os.PathLike[str]]
Data = Union[FilePath, "xr.DataArray", "xr.Dataset", "pd.DataFrame", "pd.Series"]
Names = Union[str, Sequence[str]]
Moment = Union[str, int, datetime.date]
Months = Union[str, int, Sequence[int]]
Sites = Union[FilePath, "pd.DataFrame", Mapping[str, tuple[float, float]]]
