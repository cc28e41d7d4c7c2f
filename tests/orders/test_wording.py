import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orderboard.orders import blank_forms, forms, parse_order, word_order
from orderboard.orders.forms import FORM_TYPES, SpecialStop, TrainRef
from orderboard.railroad.clock import DAY_S
from orderboard.rulebooks import RULEBOOK_IDS, load_rulebook
from tests.rights.heron import HERON, MAIN, at

NOW_S = at("23:00", 3)
BOOKS = [load_rulebook(book_id) for book_id in RULEBOOK_IDS]

station = st.sampled_from(MAIN)
pair = st.lists(station, min_size=2, max_size=2, unique=True).map(tuple)
engine = st.integers(1, 9999).map(str)
direction = st.sampled_from(["east", "west"])
number = st.sampled_from(list(HERON.schedule))
regular = st.builds(TrainRef, number=number, section=st.integers(0, 4))
train = regular | st.builds(TrainRef, engine=engine, direction=direction | st.just(""))
trains = st.lists(train, max_size=2).map(tuple)
time = st.integers(-180, 600).map(lambda minutes: NOW_S + minutes * 60)
day = st.integers(-1, 40)


def maybe(strategy, nothing=None):
    return st.just(nothing) | strategy


def between_trains(form_type, **fields):
    return st.builds(form_type, train=train, other=train, **fields).filter(
        lambda f: f.train != f.other
    )


@st.composite
def over(draw, make, optional=(), **fields):
    """A form with two different stations for its limits."""
    ends = dict(zip(("start", "end"), draw(pair), strict=True))
    ends |= {name: "" for name in optional if draw(st.booleans())}
    return draw(make(**{name: st.just(value) for name, value in ends.items()}, **fields))


def built(form_type):
    return lambda **fields: st.builds(form_type, **fields)


@st.composite
def with_hours(draw, form_type, **fields):
    until_s = NOW_S + draw(st.integers(1, 600)) * 60
    from_s = until_s - draw(st.integers(1, 600)) * 60
    hours = {"from_s": maybe(st.just(from_s)), "until_s": maybe(st.just(until_s))}
    return draw(st.builds(form_type, engine=engine, between=pair, **hours, **fields))


@st.composite
def special(draw):
    names = sorted(draw(st.sets(station, min_size=2)), reverse=draw(st.booleans()))
    time_s, stops = draw(time) + draw(st.integers(0, 2)) * DAY_S, []
    for name in names:
        time_s += draw(st.integers(1, 200)) * 60
        stops.append(SpecialStop(name, time_s, draw(trains), draw(trains)))
    train_class = draw(st.integers(0, 3))
    return forms.Special(
        engine=draw(engine),
        stops=tuple(stops),
        train_class=train_class,
        passenger=draw(st.booleans()),
        yields_to=() if train_class else draw(trains),
    )


FORMS = {
    "meet": between_trains(
        forms.Meet, at=station, instead_of=maybe(station, ""), takes_siding=st.booleans()
    ),
    "pass": between_trains(forms.Pass, at=station, instead_of=maybe(station, "")),
    "run-ahead": over(lambda **f: between_trains(forms.RunAhead, **f), ["end"]),
    "right-of-track": over(lambda **f: between_trains(forms.RightOfTrack, **f), ["start"]),
    "work-right": with_hours(forms.WorkRight),
    "regulars-have-right": st.builds(forms.RegularsHaveRight, train=regular, between=maybe(pair)),
    "run-late": over(built(forms.RunLate), train=regular, minutes=st.integers(1, 400)),
    "wait": st.builds(
        forms.Wait,
        train=train,
        other=maybe(train),
        at=station,
        until_s=time,
        instead_of_s=maybe(time),
    ).filter(lambda form: form.train != form.other),
    "wait-all": st.builds(
        forms.WaitAll, direction=direction, at=station, until_s=time, other=maybe(train)
    ),
    "carry-signals": over(built(forms.CarrySignals), ["start"], train=regular, engine=engine),
    "run-as-sections": over(
        built(forms.RunAsSections),
        ["start"],
        number=number,
        engines=st.lists(engine, min_size=2, max_size=5, unique=True).map(tuple),
    ),
    "annul-section": st.builds(
        forms.AnnulSection,
        engine=engine,
        train=regular,
        start=maybe(station, ""),
        renumber=st.booleans(),
    ),
    "special": special(),
    "run-extra": over(built(forms.RunExtra), ["start"], engine=engine, after=maybe(train)),
    "work": with_hours(forms.Work)
    | with_hours(forms.Work, protecting=st.just(True), unprotected=maybe(direction, "")),
    "keep-clear": st.builds(
        forms.KeepClear, engine=engine, other=train, between=pair, after_s=time
    ),
    "work-protects": st.builds(
        forms.WorkProtects, engine=engine, other=train, between=pair, after_s=maybe(time)
    ),
    "protect-against": st.builds(forms.ProtectAgainst, train=train, engine=engine, between=pair),
    "work-notice": st.builds(forms.WorkNotice, engine=engine, between=pair),
    "hold": st.builds(forms.Hold, train=train, at=maybe(station, ""))
    | st.builds(forms.Hold, direction=maybe(direction, ""), at=maybe(station, "")),
    "may-go": st.builds(forms.MayGo, train=train),
    "annul-train": over(built(forms.AnnulTrain), ["start", "end"], train=regular, day=day),
    "annul-order": st.builds(forms.AnnulOrder, number=st.integers(1, 400), day=maybe(day)),
    "supersede": st.builds(forms.Supersede, number=st.integers(1, 400)),
    "slow-order": st.builds(forms.SlowOrder, speed_mph=st.integers(1, 60), between=pair)
    | st.builds(
        forms.SlowOrder,
        speed_mph=st.integers(1, 60),
        miles=st.just((3.0, 4.5)),
        reason=st.sampled_from(["", "soft track at No 2 culvert"]),
    ),
}


def assert_reads_back(order):
    for book in BOOKS:
        text = word_order(order, HERON, book)
        assert parse_order(text, HERON, book, NOW_S) == order, text


@pytest.mark.parametrize("kind", FORM_TYPES)
@settings(derandomize=True, max_examples=25, deadline=None, database=None)
@given(data=st.data())
def test_wording_then_parsing_gives_the_same_form(kind, data):
    assert_reads_back((data.draw(FORMS[kind]),))


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.lists(st.one_of(*FORMS.values()), min_size=2, max_size=4).map(tuple))
def test_sentences_of_one_order_do_not_run_together(order):
    assert_reads_back(order)


@pytest.mark.parametrize(
    ("book_id", "text"),
    [
        ("sap-1891", "2d No. 1 will wait at Bay until seven fifty (7.50) a. m. for No. 2."),
        ("erie-1891", "2d Section No. 1 will wait at Bay until 7.50 (seven fifty) a.m. for No. 2."),
        ("easton-1925", "2d No 1 wait at Bay until 750 am for No 2."),
        ("pacific", "2d No. 1 will wait at Bay until 7.50 a.m. for No. 2."),
    ],
)
def test_each_book_has_its_own_words(book_id, text):
    wait = forms.Wait(
        train=TrainRef(number="1", section=2),
        at="Bay",
        until_s=at("7:50"),
        other=TrainRef(number="2"),
    )
    assert word_order([wait], HERON, load_rulebook(book_id)) == text


FILLINGS = {
    "train": "No 1",
    "other": "No 2",
    "at": "Cove",
    "start": "Bay",
    "end": "Dale",
    "one_end": "Bay",
    "other_end": "Dale",
    "engine": "99",
    "engines": "7 and 8",
    "ordinals": "1st and 2d",
    "schedule": "1",
    "minutes": "20",
    "number": "4",
    "speed_mph": "10",
    "from_s": "7am",
    "until_s": "9am",
    "after_s": "8am",
    "day": "March 4",
    "direction": "westward",
    "section_of": "2d section of No 1",
    "miles": "MP 1 and MP 2",
    "leaving": "Ash on March 4",
    "stops": "Ash 9am Bay 10am",
}


@pytest.mark.parametrize("book", BOOKS, ids=RULEBOOK_IDS)
def test_a_blank_form_filled_in_is_that_form(book):
    for blank in blank_forms(book):
        text = blank.template.format(**{each.name: FILLINGS[each.name] for each in blank.blanks})
        (form,) = parse_order(text, HERON, book, 0)
        assert type(form) is FORM_TYPES[blank.kind]
