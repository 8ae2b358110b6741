"""The versions of everything that can change a byte of a result."""

import functools
import platform
import zlib
from importlib import metadata

from ramgt._version import __version__

LIBRARIES = (
    "numpy",
    "scipy",
    "pandas",
    "charset-normalizer",
    "python-calamine",
    "pyreadstat",
    "xlrd",
    "pydantic",
    "ruamel.yaml",
    "matplotlib",
    "kiwisolver",
    "pillow",
    "Jinja2",
    "markdown-it-py",
    "weasyprint",
    "pydyf",
    "fonttools",
    "python-docx",
    "lxml",
    "snakemake",
)


@functools.cache
def versions() -> dict[str, str]:
    """Those of ramgt, Python and its libraries, found without importing any."""
    installed = {name: metadata.version(name) for name in LIBRARIES}
    system = f"{platform.system()} {platform.machine()}"
    return {
        "ramgt": __version__,
        "Python": platform.python_version(),
        "platform": system,
        "zlib": zlib.ZLIB_RUNTIME_VERSION,
        **installed,
    }
