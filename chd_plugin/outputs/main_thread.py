"""Handing work to QGIS's main thread, the only one that may touch the project's layers.

``postProcessAlgorithm`` cannot serve for that: an error in it does not fail the run, and in older QGIS a model calls it
from its worker thread.
"""

from __future__ import annotations

from concurrent.futures import Future, wait
from typing import Callable

from qgis.PyQt.QtCore import QCoreApplication, QObject, Qt, QThread, pyqtSignal, pyqtSlot

Work = Callable[[], None]

#: A main thread that has not answered by then is probably waiting for this very run.
_PATIENCE_SECONDS = 5.0


class _Courier(QObject):
    """It is made when QGIS loads the plugin, so its slot runs in the main thread."""

    posted = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._run, Qt.ConnectionType.QueuedConnection)

    @pyqtSlot(object)
    def _run(self, work: Work) -> None:
        work()


_courier = _Courier()


def try_in_main_thread(work: Work) -> bool:
    """Do the work there, and raise here what it raises. Returns False, with nothing done, if that thread is blocked."""
    if QThread.currentThread() == QCoreApplication.instance().thread():
        work()
        return True

    outcome: Future[None] = Future()
    later_in_main_thread(lambda: _carry_out(work, outcome))
    wait([outcome], _PATIENCE_SECONDS)
    if outcome.cancel():  # which succeeds only if the work has not begun
        return False
    outcome.result()
    return True


def later_in_main_thread(work: Work) -> None:
    """Have the work done once the main thread is idle, without waiting for it."""
    _courier.posted.emit(work)


def _carry_out(work: Work, outcome: Future[None]) -> None:
    if not outcome.set_running_or_notify_cancel():
        return
    try:
        work()
    except BaseException as error:
        outcome.set_exception(error)
    else:
        outcome.set_result(None)
