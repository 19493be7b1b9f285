"""The main browser tests once more, in Firefox."""

# ruff: noqa: F401

from tests.browser import firefox as browser
from tests.web.test_editors import (
    test_a_bridge_of_blocks_drawn_with_the_mouse,
    test_a_chain_made_with_the_keyboard_alone_and_edited_as_a_matrix,
    test_the_bridge_network_drawn_with_the_mouse,
)
from tests.web.test_importing import test_a_fault_tree_shows_its_drawing_cut_sets_and_importance
from tests.web.test_pages import (
    test_names_stay_text_on_the_page_and_in_every_export,
    test_the_repository_view_and_a_what_if,
)
