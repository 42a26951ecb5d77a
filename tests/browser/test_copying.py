"""What reaches the clipboard, and what happens where there is none."""

import base64
import io

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from halfwidth.finding import Finding
from halfwidth.ui.markup import verdict_html

PICTURE = """async () => {
    const [item] = await navigator.clipboard.read();
    const reader = new FileReader();
    reader.readAsDataURL(await item.getType("image/png"));
    return new Promise((done) => (reader.onload = () => done(reader.result.split(",")[1])));
}"""
LOOKS = """() => {
    const { paper_bgcolor, width, xaxis } = document.querySelector(".js-plotly-plot")._fullLayout;
    return [paper_bgcolor, width, xaxis.range];
}"""


def assert_sharp_chart_on_white(png):
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGBA"))
    assert pixels.shape[1] == 2400
    assert (pixels == 255).all(axis=2).mean() > 0.6
    assert (pixels[..., :3] < 100).all(axis=2).sum() > 1000  # dark lettering
    assert (np.ptp(pixels[..., :3], axis=2) > 100).sum() > 1000  # and coloured lines


def test_a_chart_is_copied_on_white_even_from_the_dark_theme(app):
    app.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    app.page.emulate_media(color_scheme="dark")
    looks = app.open("warm-up?example=mm1").page.evaluate(LOOKS)
    assert looks[0] == "rgb(17, 22, 29)"
    button = app.page.get_by_role("button", name="Copy chart")
    button.click()
    expect(button).to_have_attribute("data-said", "Copied")
    assert_sharp_chart_on_white(base64.b64decode(app.page.evaluate(PICTURE)))
    assert app.page.evaluate(LOOKS) == looks


def test_a_chart_is_downloaded_where_the_clipboard_refuses_or_is_missing(app, tmp_path):
    app.open("replications?example=bank")
    for loss in (
        "() => { navigator.clipboard.write = () => Promise.reject(new Error('Not allowed')) }",
        "() => { delete Navigator.prototype.clipboard }",
    ):
        app.page.evaluate(loss)
        assert_sharp_chart_on_white(app.download("Copy chart", tmp_path).read_bytes())
        expect(app.page.locator("[data-said*=downloaded]")).to_be_visible()


def test_a_copied_verdict_is_no_formula(app):
    app.page.context.grant_permissions(["clipboard-read"])
    app.open("replications?example=bank")
    pasted = {
        "=1+1 is best.": "'=1+1 is best.",
        " @A is best.": "' @A is best.",
        '"+A" is best.': '\'"+A" is best.',
        "A\t=1+1 or\n=2+2 is best.": "A =1+1 or =2+2 is best.",
        "A - B = 2.": "A - B = 2.",
    }
    for verdict, wanted in pasted.items():
        holder = app.verdict.first
        holder.evaluate("(box, html) => (box.outerHTML = html)", verdict_html(Finding(verdict)))
        holder.get_by_role("button", name="Copy").click()
        assert app.page.evaluate("navigator.clipboard.readText()") == wanted
