"""A driver's page as he works it."""

import io

from PIL import Image
from playwright.sync_api import expect


def press(phone, name):
    phone.get_by_role("button", name=name, exact=True).click()


def expect_next(phone, name):
    expect(phone.locator("#card .stop h2")).to_have_text(name)


def add_proofs(phone):
    photo = io.BytesIO()
    Image.new("RGB", (3000, 2000), "brown").save(photo, "JPEG")
    phone.get_by_text("Add a note, photo or signature").click()
    phone.get_by_label("Note", exact=True).fill("Left with <i>Eva</i>")
    file = {"name": "door.jpg", "mimeType": "image/jpeg", "buffer": photo.getvalue()}
    phone.get_by_label("Take a photo").set_input_files(file)
    pad = phone.get_by_label("Sign here")
    pad.drag_to(pad, source_position={"x": 20, "y": 20}, target_position={"x": 200, "y": 90})
