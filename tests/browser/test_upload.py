from functools import partial

from playwright.sync_api import expect

from tests import samples


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def test_bad_files_are_named_and_leave_the_others_loaded(app, tmp_path):
    picture = tmp_path / "chart.png"
    picture.write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    app.open().upload(
        picture, samples.responses(tmp_path / "good.csv"), write(tmp_path / "none.csv", "")
    )
    expect(app.page.locator(".hw-error")).to_contain_text(["picture", "empty"])
    expect(app.verdict).to_contain_text("2 scenarios")


def test_files_of_one_name_stay_apart_and_can_be_renamed_merged_and_removed(app, tmp_path):
    file = tmp_path / "run.csv"
    app.open().upload(samples.responses(file, ["Scenario1"]))
    app.upload(samples.responses(file, ["Scenario1"], "Cost"))
    expect(app.verdict).to_contain_text("2 scenarios × 12 replications × 2 measures")
    app.tab("Scenarios")
    for _ in range(2):
        app.main.get_by_role("combobox").click()
        app.page.get_by_role("option", name="Scenario1").first.click()
        app.page.keyboard.press("Escape")
    app.type("New name", "Both").tab("Overview")
    expect(app.verdict).to_contain_text("1 scenario × 12 replications × 2 measures")
    expect(app.page.get_by_role("combobox", name="Scenario", exact=True)).to_have_value("Both")
    app.tab("Files and column mapping").click("Remove this file").tab("Overview")
    expect(app.verdict).to_contain_text("1 scenario × 12 replications × 1 measure")


def test_the_mapper_filters_splits_and_changes_the_kind(app, tmp_path):
    rows = "0.5,North,0\n0.5,South,100\n1.5,North,4\n2.5,South,100\n10.5,North,11\n10.5,South,100\n"
    app.open().upload(write(tmp_path / "log.csv", f"Time,Ward,Stay\n{rows}")).tab(
        "Files and column mapping"
    )
    app.choose("Role of Ward", "Ignore")
    app.page.get_by_role("combobox", name="Encoding").scroll_into_view_if_needed()
    app.settle().choose("Filter by", "Ward").choose("Keep only", "North")
    for kind, mean in (
        ("An observation (tally)", "5"),
        ("A change of state (time-persistent)", "3.6"),
    ):
        app.go("Upload").tab("Files and column mapping").choose("Each row is", kind).go(
            "Replications"
        )
        expect(app.verdict).to_contain_text(f"One replication gives {mean} for")


def test_a_file_that_is_still_on_its_way_when_another_has_been_read_is_kept(app, tmp_path):
    page, held, unsent = app.page, [], []

    def relay(browser_side):
        """Keeps from the server the news of the first file, until the second is on its way."""
        server = browser_side.connect_to_server()

        def forward(message):
            if b"first.csv" in message and b"upload-0" in message and not held:
                unsent.append(partial(server.send, message))
            else:
                server.send(message)

        browser_side.on_message(forward)

    def wait_for(events):
        for _ in range(600):
            if not events:
                page.wait_for_timeout(50)
        assert events

    page.route_web_socket("**/stream", relay)
    box = app.open().page.locator("input[type=file]")
    box.set_input_files(samples.responses(tmp_path / "first.csv", ["One"]))
    wait_for(unsent)
    page.route("**/upload_file/**", lambda route: held.append(route))
    box.set_input_files(samples.responses(tmp_path / "second.csv", ["Two"]))
    wait_for(held)
    unsent[-1]()
    expect(app.verdict).to_contain_text("1 scenario")
    expect(app.settle().main.get_by_text("second.csv")).to_be_visible()
    held[0].continue_()
    expect(app.verdict).to_contain_text("2 scenarios")
    expect(box).to_have_count(1)


def test_pasted_numbers(app):
    app.open().page.get_by_text("Paste numbers from a spreadsheet").click()
    app.main.get_by_role("textbox").fill("Replication\tWait\n1\t1,5\n2\t2,5\n3\t3,5")
    app.click("Read these numbers").go("Replications")
    expect(app.verdict).to_contain_text("2.5 ± 2.5")


def test_a_summary_is_tested_once_its_count_is_given(app, tmp_path):
    table = "Scenario,Response,Mean,Median,Minimum,Maximum,HalfWidth\n"
    table += "A,Wait,5,5,4,6,0.3\nB,Wait,7,7,6,8,0.3\n"
    app.open().upload(write(tmp_path / "summary.csv", table)).go("Compare")
    expect(app.verdict).to_contain_text("chance cannot be judged")
    app.type("Replications behind the summary", 10)
    expect(app.verdict).to_contain_text("A has lower Wait than B, by 2.00 (1.61 to 2.39")


def test_visitors_never_share_data(visit, address, tmp_path):
    first = visit(address).open().upload(samples.responses(tmp_path / "a.csv", ["Secret"]))
    second = visit(address).open("replications")
    expect(second.main).to_contain_text("Nothing is loaded")
    expect(first.verdict).to_contain_text("1 scenario")


def test_names_stay_text_on_the_page_and_in_the_chart(app, tmp_path):
    app.open().upload(samples.responses(tmp_path / "a.csv", samples.HOSTILE, "<i>w</i>")).go(
        "Compare"
    )
    expect(app.verdict).to_contain_text(samples.HOSTILE[2])
    expect(app.page.locator(".ytick")).to_contain_text(["**y**", "<b>x</b>", "=1+1"])
    expect(app.page.locator(".xtitle")).to_have_text("<i>w</i>")
    expect(app.main.locator("img")).to_have_count(0)


def test_a_scenario_is_renamed_in_the_grid_unless_the_name_is_taken(app, tmp_path):
    app.open().upload(samples.responses(tmp_path / "a.csv")).tab("Scenarios")
    for name in ("Extra clerk", "Today"):
        grid = app.page.get_by_test_id("data-grid-canvas").bounding_box()
        app.page.mouse.dblclick(grid["x"] + 60, grid["y"] + 50, delay=50)
        app.page.locator("#portal textarea").fill(name)
        app.page.keyboard.press("Enter")
        expect(app.settle().page.locator(".hw-error")).to_have_count(int(name == "Extra clerk"))
    expect(app.page.get_by_role("combobox", name="Scenario", exact=True)).to_have_value("Today")


def test_every_warning_about_lost_data_is_in_sight(app, tmp_path):
    rows = "".join(
        f"{s},{r},{5 + (r**3 + ord(s) * r) % 97 / 32}\n" for s in "AB" for r in range(1, 41)
    )
    text = f"scenario,replication,wait\n{rows}B,,7\nB,41,inf\nB,42,6\n" + "\0" * 16
    app.open().upload(write(tmp_path / "damaged.csv", text))
    warnings = app.page.locator(".hw-caution p:visible")
    expect(warnings).to_contain_text(["was cut off", "no replication number", "no usable number"])
