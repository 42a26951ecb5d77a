import analysis
from halfwidth.ask import Ask
from halfwidth.sections.warmup.welch import welch
from halfwidth.view import View


def test_the_main_button_covers_every_measure_and_nothing_is_deleted_before_it():
    study, offered, needed = analysis.example("mm1", customers=8000), set(), []
    for scenario in study.scenarios:
        for name in scenario.measures:
            view = View(study, {"scenario": scenario.name, "measure": name})
            ask = Ask(view.settings)
            assert welch(view, ask).figures["Warm-up"] == "0 minutes"
            offered |= {control.value for control in ask.asked if control.main}
            needed.append(view.judge.warmup(view.series).warmup)
    assert offered == {max(needed)}
