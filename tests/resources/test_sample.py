from engine.reading.importer import read_workbook
from resources import sample_day
from resources.make_sample import make_sample


def test_the_sample_is_what_its_generator_makes():
    imported = read_workbook(sample_day())
    assert (imported.problem, imported.warnings) == (make_sample(), ())
