"""For tests of preparation: the warnings of a run, and sunlight by formulas other than the core's."""

import numpy as np

from chd_toolbox.core import Progress


def warnings_of(work, *arguments, **options):
    """All that the work warns of, as one text."""
    said = []
    work(*arguments, progress=Progress(warn=said.append), **options)
    return "\n".join(said)


def sunlight_above(times, lat, lon):
    """W/m² on a level surface above the atmosphere at a DatetimeIndex, by Spencer's Fourier series in the day of year.

    They ignore the cycle of leap years, and so place the sun to within a few tenths of a degree.
    """
    hours = (times.hour + times.minute / 60 + times.second / 3600).to_numpy()
    season = 2 * np.pi * (times.dayofyear.to_numpy() - 1 + (hours - 12) / 24) / 365

    def series(constant, *harmonics):
        waves = [a * np.cos(k * season) + b * np.sin(k * season) for k, (a, b) in enumerate(harmonics, 1)]
        return constant + sum(waves)

    declination = series(0.006918, (-0.399912, 0.070257), (-0.006758, 0.000907), (-0.002697, 0.00148))
    equation_of_time = series(0.000075, (0.001868, -0.032077), (-0.014615, -0.040849))
    nearness = series(1.00011, (0.034221, 0.00128), (0.000719, 0.000077))
    hour_angle = np.radians(15 * (hours - 12) + lon) + equation_of_time
    lat = np.radians(lat)
    cos_zenith = np.sin(lat) * np.sin(declination) + np.cos(lat) * np.cos(declination) * np.cos(hour_angle)
    return 1361 * nearness * np.maximum(cos_zenith, 0)
