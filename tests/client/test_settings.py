import pytest

from orderboard_client.screens.preferences import rebind
from orderboard_client.screens.shell_keys import HELP, TIMETABLE
from orderboard_client.settings import Settings, load_settings, save_settings


def test_settings_come_back_as_saved(tmp_path):
    path = tmp_path / "new" / "settings.json"
    chosen = Settings(name="Zoë", keys={"shell.help": "h"}, volume=0.2, coach=False)
    save_settings(chosen, path)
    assert load_settings(path) == chosen


def test_a_file_of_the_first_format_with_fields_from_a_later_one_is_read(tmp_path):
    path = tmp_path / "settings.json"
    path.write_text('{"format": 1, "name": "Ann", "not_yet_invented": 3}')
    assert load_settings(path) == Settings(name="Ann")


@pytest.mark.parametrize("damage", [b"", b"{", b'{"volume": 9}', b'{"name": "\xff"}'])
def test_a_damaged_file_is_set_aside(tmp_path, damage, caplog):
    path = tmp_path / "settings.json"
    path.write_bytes(damage)
    assert load_settings(path) == Settings()
    assert (tmp_path / "settings.damaged").read_bytes() == damage
    assert "settings.json" in caplog.text


def test_taking_another_actions_key_swaps_them_and_swapping_back_stores_nothing():
    keys = {}
    assert rebind(keys, HELP, "f2") == [TIMETABLE]
    assert keys == {HELP.id: "f2", TIMETABLE.id: "f1"}
    rebind(keys, HELP, "f1")
    assert keys == {}
