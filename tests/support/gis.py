"""Running algorithms and reading their layers."""

from qgis.core import NULL, QgsApplication, QgsFeature, QgsGeometry, QgsProcessingFeedback, QgsVectorLayer

from chd_toolbox.chd_plugin.provider import ALGORITHMS


class Log(QgsProcessingFeedback):
    def __init__(self, cancel_at=None):
        super().__init__()
        self.lines, self.warnings, self.percentages = [], [], []
        self.progressChanged.connect(self.percentages.append)
        if cancel_at is not None:
            self.progressChanged.connect(lambda percent: percent >= cancel_at and self.cancel())

    def pushInfo(self, text):
        self.lines.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)

    @property
    def text(self):
        return "\n".join(self.lines + self.warnings)


def run(algorithm, log=None, context=None, **parameters):
    import processing

    return processing.run(algorithm, {"OUTPUT": "TEMPORARY_OUTPUT", **parameters}, feedback=log, context=context)


def layer_of(output):
    return output if isinstance(output, QgsVectorLayer) else QgsVectorLayer(str(output), "output", "ogr")


def rows(output):
    layer = layer_of(output)
    names = layer.fields().names()
    return [{name: None if f[name] == NULL else f[name] for name in names} for f in layer.getFeatures()]


def column(output, name):
    return [row[name] for row in rows(output)]


def memory_layer(kind, *features):
    """Each feature is (WKT or None, attribute, ...)."""
    layer = QgsVectorLayer(kind, "input", "memory")
    for wkt, *attributes in features:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt or ""))
        feature.setAttributes(attributes)
        assert layer.dataProvider().addFeature(feature)
    return layer


def points_at(*places):
    return memory_layer("Point?crs=EPSG:4326", *((f"POINT({lon} {lat})",) for lat, lon in places))


NAMES = [algorithm().name() for algorithm in ALGORITHMS]


def algorithm_of(name):
    return QgsApplication.processingRegistry().algorithmById(f"chd:{name}")


def all_outputs(name, folder):
    algorithm = algorithm_of(name)
    destinations = algorithm.destinationParameterDefinitions()
    return {p.name(): str(folder / f"{p.name()}.{p.defaultFileExtension()}") for p in destinations}
