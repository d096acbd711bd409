"""Rush hours on the Data page, from one day to the next."""

from tests.readers.test_rush_hours import LEG, WEEK, hours
from tests.ui.test_data_forms import another, app, labelled, said, save, upload  # noqa: F401
from vrpce._storage.rush_hours import KeptRushHours, read_rush_hours


def give_file(page, text):
    uploader = labelled(page.file_uploader, "A table with from, to, factor and perhaps days")
    uploader.set_value(("rush.csv", text.encode(), "text/plain")).run()
    assert not page.exception


def test_the_choice_is_remembered_on_saving_and_tomorrow_s_file_gets_it(app):  # noqa: F811
    upload(app, {"first.csv": LEG})
    labelled(app.selectbox, "Rush hours").select("usual").run()
    assert "This is an assumption" in said(app.caption)
    labelled(app.selectbox, "Rush hours").select("own").run()
    give_file(app, WEEK + "08:00,08:30,2,Tue\n")
    assert "row 4: this overlaps" in said(app.error)
    give_file(app, WEEK)
    labelled(app.selectbox, "As on a").select(5).run()
    assert read_rush_hours() == KeptRushHours()
    assert hours(save(app, "first")) == [(10, 12, 2)]

    dated = "id,x,y,window,date\ndepot,0,0,7:00-18:00,\na,6,0,,2027-01-15\n"
    another(app, {"second.csv": dated})
    assert "As on a" not in [box.label for box in app.selectbox]
    assert hours(save(app, "second")) == [(7.5, 9, 1.5)]

    another(app, {"third.csv": dated})
    labelled(app.selectbox, "Rush hours").select("none").run()
    assert not save(app, "third").rush_hours
    assert (read_rush_hours().choice, len(read_rush_hours().spans)) == ("none", 2)
