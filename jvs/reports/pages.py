"""Fill the templates. Every page is one file with nothing to fetch, and users' text in it is escaped."""

from typing import Any

from jvs._version import __version__
from jvs.errors import Message, for_command_line


def render_page(template: str, **values: Any) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("jvs.reports"),
        autoescape=True,
        # A page reads the same whoever made it, so its notices name flags.
        finalize=lambda value: for_command_line(value) if isinstance(value, Message) else value,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["grouped"] = "{:,}".format
    environment.filters["counted"] = lambda number, noun: f"{number:,} {noun}{'s' * (number != 1)}"
    return environment.get_template(template).render(version=__version__, **values)
