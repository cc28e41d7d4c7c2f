import random

import numpy as np
import pygame
import pytest

from orderboard_client.scenery.canvas import Sprite
from orderboard_client.scenery.walls import Outline, foreshortened, in_slices


@pytest.mark.parametrize("stretch", [foreshortened, in_slices])
def test_a_wall_of_any_shape_fills_its_outline_and_nothing_else(stretch):
    image = pygame.Surface((300, 100), pygame.SRCALPHA)
    image.fill((200, 0, 0), (0, 0, 150, 100))
    image.fill((0, 0, 200), (150, 0, 150, 100))
    sprite, dice = Sprite(image, (0, 90), 7), random.Random(1)
    for _ in range(200):
        width, rise = dice.randint(40, 500), dice.randint(-30, 30)
        left_px, right_px = dice.randint(2, 130), dice.randint(2, 130)
        wall, top = stretch(sprite, Outline(width, rise, left_px, right_px))
        along = (np.arange(width)[:, None] + 0.5) / width
        tall = left_px + (right_px - left_px) * along
        below_roof = np.arange(wall.height) + top + 0.5 - (rise * along - 0.9 * tall)
        inside = np.minimum(below_roof, tall - below_roof)
        alpha = pygame.surfarray.array_alpha(wall)
        assert (alpha[inside > 1.5] > 245).all()
        assert (alpha[inside < -1.5] == 0).all()
        is_red = pygame.surfarray.array_red(wall) > 100
        assert is_red[(inside > 1.5) & (along < 0.45)].all()
        assert not is_red[along[:, 0] > 0.55].any()
