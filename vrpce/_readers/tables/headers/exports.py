"""The files of other programs, where their headers would otherwise be misread or missed."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from vrpce._readers.tables.headers.grammar import Header, parse_header, words_of


class Export(NamedTuple):
    program: str
    signs: tuple[str, ...]  # headers that a file must all have
    read_as: Mapping[str, str]  # its header, and ours for the same thing; "" if it is of no use
    cancelled: Mapping[str, str] = {}  # a header, and a pattern of its cells on such orders
    not_shipped: Mapping[str, str] = {}  # the same, for lines such as a gift card or a tip


_WOO_CANCELLED = "(wc-)?(cancell?ed|refunded|failed|trash|(checkout-)?draft)"

EXPORTS = (
    Export(
        "Shopify",
        ("Lineitem quantity", "Name"),
        {
            "Name": "Order no",
            "Lineitem quantity": "Quantity",
            "Id": "",
            "Location": "",
            "Shipping": "",
            "Total": "",
        },
        cancelled={"Cancelled at": ".+", "Financial Status": "refunded|voided"},
        not_shipped={"Lineitem requires shipping": "false|no|0"},
    ),
    Export(
        "WooCommerce",
        ("Order Number", "Order Status", "City (Shipping)"),
        {"Quantity (- Refund)": "Quantity", "Item #": "", "Customer User ID": "Customer no"},
        cancelled={"Order Status": _WOO_CANCELLED},
    ),
    Export(
        "WooCommerce",
        ("order_id", "status", "shipping_address_1"),
        {"customer_user": "", "weight_total": "Total weight"},
        cancelled={"status": _WOO_CANCELLED},
    ),
    Export(
        "Onfleet",
        ("Recipient_Name", "Task_Details"),
        {"Task_Details": "Instructions", "Notification": "", "Organization": "", "Merchant": ""},
    ),
    Export(
        "Onfleet",
        ("shortId", "destinationAddress"),
        {
            "shortId": "Order no",
            "destinationLonLat": "Lon lat",
            "recipientsNames": "Name",
            "recipientsNumbers": "Phone",
            "taskDetails": "Instructions",
            "workerName": "Driver",
        },
    ),
    Export(
        "OptimoRoute",
        ("Order ID", "Duration", "Location name"),
        {"Location ID": "Customer no", "Check-In Time": "Setup"},
    ),
    Export(
        "Circuit",
        ("Address Line 1", "Earliest Time"),
        {
            "Seller order ID": "Order no",
            "External ID": "Customer no",
            "Driver (email or phone)": "Driver",
            "Seller name": "",
        },
    ),
    Export("Routific", ("Visit Name",), {"Types": "Needs", "Notes 2": "Comments"}),
    Export("Routific", ("Duration", "Load", "Types"), {"Types": "Needs", "Notes 2": "Comments"}),
)


def spelling(header: str) -> str:
    """The same in any letter case, and with any spaces or punctuation."""
    return "".join(words_of(header))


def export_of(headers: Iterable[str]) -> Export | None:
    present = set(map(spelling, headers))
    return next((each for each in EXPORTS if present >= set(map(spelling, each.signs))), None)


def read_headers(texts: list[str]) -> list[Header]:
    """Each with its own text, and with the meaning that it has in the program that wrote it."""
    export = export_of(texts)
    ours = {spelling(theirs): own for theirs, own in export.read_as.items()} if export else {}
    return [parse_header(ours.get(spelling(text), text))._replace(text=text) for text in texts]
