"""A session of the Plan page without a browser, for measuring the server alone.

It sends what a browser would, over Streamlit's WebSocket, and draws nothing.
"""

import time
from typing import Self

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

_TIME_LIMIT = "Time limit (seconds)"


class Session:
    def __init__(self, url: str, query: str, seconds: float) -> None:
        address = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
        self._socket = connect(address, proxy=None, max_size=None, compression=None)
        self._query, self._seconds = query, seconds
        self._ids: dict[str, str] = {}  # of the widgets, by label
        self.status = ""  # beside the progress bar; empty unless a run is live
        self.refresh()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()

    def run(self) -> float:
        """Press Run."""
        return self.refresh(press="Run")

    def wait_for_end(self) -> None:
        deadline = time.monotonic() + self._seconds + 60
        while self.status and time.monotonic() < deadline:
            time.sleep(self._seconds)
            self.refresh()

    def refresh(self, press: str | None = None) -> float:
        """Have the whole page made again, as a click does. Returns the seconds that it took."""
        began, request = time.perf_counter(), BackMsg()
        request.rerun_script.query_string = self._query
        widgets = request.rerun_script.widget_states.widgets
        if _TIME_LIMIT in self._ids:
            widgets.add(id=self._ids[_TIME_LIMIT], double_value=self._seconds)
        if press:
            widgets.add(id=self._ids[press], trigger_value=True)
        self._socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(bytes(self._socket.recv(60, decode=False)))
            if not message.HasField("script_finished"):
                self._read(message)
            elif message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return time.perf_counter() - began

    def _read(self, message: ForwardMsg) -> None:
        element = message.delta.new_element
        kind = element.WhichOneof("type")
        if message.HasField("new_session"):
            self.status = ""
        elif message.HasField("page_info_changed"):
            self._query = message.page_info_changed.query_string
        elif kind == "progress":
            self.status = element.progress.text
        elif kind in ("button", "number_input"):
            self._ids[getattr(element, kind).label] = getattr(element, kind).id
        elif kind == "exception":
            raise RuntimeError(f"The page failed: {element.exception.message}")
