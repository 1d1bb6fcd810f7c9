"""The inner layers take named bytes. These give them the files that a test has on the disk."""

from seimei import auditing, readers
from seimei.files import NamedBytes
from seimei.sheets import read_workbook
from seimei.workflows import loaded_workbook


def reading_of(paths=(), inputs=None, **options):
    named = {name: NamedBytes.from_path(path) for name, path in (inputs or {}).items()}
    return readers.Reading([NamedBytes.from_path(path) for path in paths], named, **options)


def read_table(path, **options):
    return readers.read_table(NamedBytes.from_path(path), **options)


def open_saved(path):
    return read_workbook.open_saved(NamedBytes.from_path(path))


def open_workbook(path):
    return loaded_workbook.open_workbook(NamedBytes.from_path(path))


def audit(path, against=(), **options):
    return auditing.audit(NamedBytes.from_path(path), reading_of(against, **options))


def explain(path, cell):
    return auditing.explain(NamedBytes.from_path(path), cell)
