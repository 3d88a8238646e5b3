"""Replacing earlier outputs while other runs, other programs or the project's own layers may be using them."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsProcessingContext, QgsProject

from ...core.files import write_errors_for
from ...core.progress import Progress
from .loaded_layers import LoadedLayer, closed, forget_old_data, layers_on, netcdf_variable_of
from .main_thread import later_in_main_thread, try_in_main_thread
from .package_tables import opened_package
from .staging import Stage, held_error, held_file, is_in_existing_package, locked, put_in_place
from .targets import Target


def require_replaceable(targets: Sequence[Target], context: QgsProcessingContext, progress: Progress) -> None:
    """Refuse now, before the work, an earlier output that could not be replaced after it."""
    existing = [target for target in targets if target.path.exists()]
    if not existing:
        return
    with locked(existing, progress):
        whole_files = []
        for target in existing:
            if is_in_existing_package(target):
                _require_package(target)
            else:
                whole_files.append(target)
        try_in_main_thread(lambda: _require_free(whole_files, layers_on(existing, context)))


def replace_outputs(stages: Sequence[Stage], context: QgsProcessingContext, progress: Progress) -> None:
    """Put the drafts in place, and have the layers that showed the earlier outputs show these."""
    targets = [stage.target for stage in stages]
    with locked(targets, progress):
        progress.check()
        if not any(target.path.exists() for target in targets):
            put_in_place(stages)
        elif not try_in_main_thread(lambda: _replace_under_layers(stages, context)):
            put_in_place(stages)
            _refresh_later(stages, context.project())


def _require_package(target: Target) -> None:
    with write_errors_for(target.path), opened_package(target.path, for_update=True):
        pass


def _require_free(targets: Sequence[Target], layers: Sequence[LoadedLayer]) -> None:
    """A file that only our own layers hold is free, since we can close those."""
    if not any(held_file(target) for target in targets):
        return
    with closed(layers):
        for target in targets:
            held = held_file(target)
            if held is not None:
                raise held_error(held)


def _replace_under_layers(stages: Sequence[Stage], context: QgsProcessingContext) -> None:
    layers = layers_on([stage.target for stage in stages], context)
    with closed(layers):
        put_in_place(stages)
    _dress_again(layers, stages)


def _refresh_later(stages: Sequence[Stage], project: QgsProject | None) -> None:
    """For when the main thread is blocked. The run's own context may be gone by the time that it is free."""

    def refresh() -> None:
        context = QgsProcessingContext()
        context.setProject(project)
        layers = layers_on([stage.target for stage in stages], context)
        for loaded in layers:
            loaded.close()
        for loaded in layers:
            loaded.open()
        _dress_again(layers, stages)

    later_in_main_thread(refresh)


def _dress_again(layers: Sequence[LoadedLayer], stages: Sequence[Stage]) -> None:
    dressings = {stage.target: stage.dressing for stage in stages}
    for loaded in layers:
        forget_old_data(loaded)
        dressing = dressings[loaded.output]
        if dressing is not None and dressing.fits(loaded.layer, netcdf_variable_of(loaded.layer)):
            dressing.apply(loaded.layer)
