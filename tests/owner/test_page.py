"""The What if page, without the cost of a browser."""

import time

from streamlit.testing.v1 import AppTest

from tests.owner.days import on_a_line
from vrpce._paths import APP_ROOT
from vrpce._readers.catalogue import save_as
from vrpce._runs.study.background import latest_study


def opened(question):
    app = AppTest.from_file(APP_ROOT / "app.py", default_timeout=600)
    app.run().switch_page("pages/what_if.py").run()
    assert not app.radio(key="question").set_value(question).run().exception
    return app


def find_out(app):
    (button,) = (button for button in app.button if button.label == "Find out")
    assert not button.click().run().exception


def test_with_no_saved_day_each_question_says_what_to_do():
    app = opened("What would I save?")
    for question in app.radio(key="question").options:
        assert not app.radio(key="question").set_value(question).run().exception
        assert app.info
        assert "saved no day yet" in app.sidebar.caption[0].value


def test_every_change_is_asked_and_the_answer_outlasts_the_session_and_the_day(monkeypatch):
    monkeypatch.setattr("vrpce._ui.what_if.changes.search_seconds", lambda *_: 0.01)
    save_as(on_a_line([10, 20], demand=6), "Monday")
    app = opened("What if?")
    changes = app.multiselect(key="changes")
    changes.set_value(changes.options).run()
    app.number_input(key="repeats").set_value(2)
    find_out(app)
    assert "depot" in app.error[0].value
    app.text_input(key="depot").set_value("a")
    find_out(app)
    while latest_study().live:
        time.sleep(0.05)
    save_as(on_a_line([1]), "Monday")
    said = [text.value.replace("\\", "") for text in opened("What if?").main.markdown]
    assert len(said) == len(changes.options)
    assert said[-1].startswith("**The depot at a.** Saves 40 € a day")
