from orderboard.protocol import crew_commands as c
from orderboard.railroad.signals import whistle_pattern
from tests.client.desks.crew.rig import Rig, session_at


def cab(rulebook=None, **settings):
    return Rig(session_at(rulebook=rulebook), "engineman:No. 5", (640, 360), **settings)


def blow(rig, pattern):
    for mark in pattern:
        rig.key("space", 0.7 if mark == "-" else 0.12)
        rig.frame(0.2)


def test_held_and_tapped_blasts_go_as_one_signal_after_a_pause():
    rig = cab()
    blow(rig, "--..")
    assert rig.sent == [c.WhistleValve(True), c.WhistleValve(False)] * 4
    rig.frame(0.7)
    assert rig.sent[8:] == [c.Whistle((700, 700, 120, 120))]


def test_the_pattern_shows_as_it_forms_with_its_meaning_in_this_book():
    for rulebook, meaning in (("sap-1891", "section"), ("pacific", "crossing")):
        rig = cab(rulebook)
        blow(rig, "-..")
        assert rig.desk.readout().pattern == "-.."
        assert meaning in rig.desk.readout().meaning


def test_the_palette_blows_this_books_code():
    for rulebook, pattern in (("sap-1891", "--.."), ("easton-1925", "--.")):
        rig = cab(rulebook)
        rig.click("Crossing")
        assert whistle_pattern(rig.sent[0].blasts_ms) == pattern


def test_with_the_palette_off_the_coach_points_at_the_whistle():
    rig = cab(whistle_palette=False)
    rig.key("1")
    assert rig.sent == []
    assert rig.desk.cue(c.Whistle((900,)), rig.controls).action.key == "space"


def test_no_signal_is_longer_than_the_server_takes():
    rig = cab()
    rig.key("space", 60)
    blow(rig, "." * 17)
    rig.frame(1)
    signals = [command.blasts_ms for command in rig.sent if isinstance(command, c.Whistle)]
    assert [len(blasts_ms) for blasts_ms in signals] == [16, 2]
    assert signals[0][0] == 20_000


def test_leaving_the_desk_does_not_leave_the_whistle_blowing():
    rig = cab()
    next(control for control in rig.controls if control.on_release).on_press()
    assert rig.train.cab.whistling
    rig.desk.leave()
    assert not rig.train.cab.whistling


def test_the_latched_assist_runs_the_train_until_a_lever_is_touched():
    rig = cab()
    rig.key("q")
    while rig.train.last_station != "Leon Springs" or rig.train.stopped_s is None:
        assert rig.session.time_s < 10 * 3600
        rig.session.step(10 * 3600)
        desk = rig.session.desk(rig.seat)
        rig.real_s += 1
        rig.desk.update(desk, rig.session.time_s, 4, rig.real_s)
        for command in desk.advice.commands:
            if not isinstance(command, c.Drive):
                rig.session.command(rig.seat, command)
    assert len(set(rig.sent)) > 1
    assert rig.session.desk(rig.seat).slips == ()

    rig.frame()
    rig.key("up")
    rig.frame(5)
    assert not rig.desk.latch.is_on
    assert isinstance(rig.sent[-1], c.SetThrottle)


def test_without_the_assist_the_coach_points_at_a_lever():
    rig = cab(drive_assist=False)
    for lever in (c.SetThrottle(0), c.SetBrake(0)):
        rig.session.command(rig.seat, lever)
    rig.frame()
    assert rig.desk.cue(c.Drive(0), rig.controls).control.name.startswith("Brake")
    assert rig.desk.cue(c.Drive(60), rig.controls).control.name.startswith("Throttle")


def test_the_bell_is_silent_while_the_clock_is_stopped():
    rig = Rig(session_at(), "engineman:No. 5")
    rig.desk.is_paused = True
    rig.key("b")
    rig.frame(5)
    assert rig.train.cab.bell and "An engine bell rings" not in rig.captions
    rig.desk.is_paused = False
    rig.frame()
    assert "An engine bell rings" in rig.captions


def test_he_is_told_when_he_runs_faster_than_the_referee_forgives():
    rig = cab()
    assert not rig.desk.remarks()
    rig.session.command(rig.seat, c.Drive(60))
    rig.session.advance(rig.session.time_s + 100)
    rig.frame()
    assert rig.desk.remarks() == ["Too fast! Brake to 30 mph"]
