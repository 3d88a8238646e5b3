"""Running algorithms, making layers for them, and reading the layers that they write."""

import time

import pytest
from pyproj import Transformer
from qgis.core import (
    NULL,
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsVectorLayer,
)

from chd_toolbox.chd_plugin.provider import ALGORITHMS

#: Every algorithm's name, without "chd:".
NAMES = [algorithm().name() for algorithm in ALGORITHMS]


class Log(QgsProcessingFeedback):
    """Keeps all that a run reports. With ``cancel_at``, it presses Cancel once the bar reaches that percentage."""

    def __init__(self, cancel_at=None):
        super().__init__()
        self.lines = []
        self.warnings = []
        self.percentages = []
        self._cancel_at = cancel_at
        self.progressChanged.connect(self._note_progress)

    def _note_progress(self, percentage):
        self.percentages.append(percentage)
        if self._cancel_at is not None and percentage >= self._cancel_at:
            self.cancel()

    def pushInfo(self, text):
        self.lines.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)

    @property
    def text(self):
        return "\n".join(self.lines + self.warnings)


def algorithm_of(name):
    return QgsApplication.processingRegistry().algorithmById(f"chd:{name}")


def all_outputs(name, folder):
    """A path in the folder for each of the algorithm's files and layers, the optional ones included."""
    paths = {}
    for parameter in algorithm_of(name).destinationParameterDefinitions():
        paths[parameter.name()] = str(folder / f"{parameter.name()}.{parameter.defaultFileExtension()}")
    return paths


def run(algorithm, log=None, context=None, **parameters):
    """The results of a run. OUTPUT is temporary unless it is given."""
    import processing  # importable only once QGIS has started

    return processing.run(algorithm, {"OUTPUT": "TEMPORARY_OUTPUT", **parameters}, feedback=log, context=context)


def refusal(algorithm, log=None, context=None, **parameters):
    """The message of a run that must be refused, and not by a crash."""
    with pytest.raises(QgsProcessingException) as caught:
        run(algorithm, log, context, **parameters)
    message = str(caught.value)
    assert "Traceback" not in message, message
    return message


class BackgroundRun:
    """A run in one of QGIS's worker threads, as the dialog starts it."""

    def __init__(self, name, parameters, project=None):
        self.result = None
        # The task only borrows its context and feedback, so they are kept here.
        self._context = QgsProcessingContext()
        self._context.setProject(project)
        self._feedback = QgsProcessingFeedback()
        self._task = QgsProcessingAlgRunnerTask(algorithm_of(name), parameters, self._context, self._feedback)
        self._task.executed.connect(self._keep_result)
        QgsApplication.taskManager().addTask(self._task)

    def _keep_result(self, _succeeded, result):
        self.result = result

    def wait(self, seconds=120):
        deadline = time.monotonic() + seconds
        while self.result is None:
            assert time.monotonic() < deadline
            QgsApplication.processEvents()
            time.sleep(0.01)
        return self.result


def layer_of(output):
    """A temporary output is a layer already; a file is opened."""
    if isinstance(output, QgsVectorLayer):
        return output
    return QgsVectorLayer(str(output), "output", "ogr")


def rows(output):
    """Each feature's attributes by field name, with None for NULL."""
    layer = layer_of(output)
    names = layer.fields().names()
    return [{name: _none_if_null(feature[name]) for name in names} for feature in layer.getFeatures()]


def _none_if_null(value):
    return None if value == NULL else value


def column(output, name):
    return [row[name] for row in rows(output)]


def cells_of(output):
    """The (lat, lon) of the cell that each origin was given."""
    return [(row["cell_lat"], row["cell_lon"]) for row in rows(output)]


def memory_layer(kind, *features):
    """``kind`` is as "Point?crs=EPSG:4326&field=name:string". Each feature is (WKT or None, attribute, ...)."""
    layer = QgsVectorLayer(kind, "input", "memory")
    for wkt, *attributes in features:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt or ""))
        feature.setAttributes(attributes)
        assert layer.dataProvider().addFeature(feature)
    return layer


def points_at(*places):
    """A layer without fields. Each place is (lat, lon)."""
    features = [(f"POINT({lon} {lat})",) for lat, lon in places]
    return memory_layer("Point?crs=EPSG:4326", *features)


def in_utm(lat, lon, between=" "):
    """The place's x and y in EPSG:32632, as text for WKT or a parameter."""
    x, y = Transformer.from_crs(4326, 32632).transform(lat, lon)
    return f"{x}{between}{y}"
