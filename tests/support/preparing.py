"""For tests of what is said while data is prepared."""

from chd_toolbox.core import Progress


def warnings_of(work, *arguments, **options):
    said = []
    work(*arguments, progress=Progress(warn=said.append), **options)
    return "\n".join(said)
