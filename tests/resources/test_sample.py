from engine.planning.planner import plan_day
from engine.planning.result import Options
from engine.reading.importer import read_workbook
from resources import sample_day
from resources.make_sample import make_sample


def test_the_sample_is_what_its_generator_makes():
    imported = read_workbook(sample_day())
    assert (imported.problem, imported.warnings) == (make_sample(), ())


def test_a_mix_clearly_beats_both_pure_plans_on_the_sample():
    result = plan_day(make_sample(), Options(iterations=20_000, threads=1))
    assert not result.best.plan.unplanned
    assert min(result.saving_on(result.direct), result.saving_on(result.hub)) > 0.1
