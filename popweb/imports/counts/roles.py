"""What a column of a table of counts can be. The values are written in saved layouts."""

from django.utils.translation import gettext_lazy as _

from popweb.imports.layout import IGNORE

CODE = "code"
NAME = "name"
CODE_AND_NAME = "code_and_name"
NAME_AND_PARENT = "name_and_parent"
PARENT_CODE = "parent_code"
PARENT_NAME = "parent_name"
DATE = "date"
CATEGORY = "category"
POPULATION = "population"
AREA_POPULATION = "area_population"

#: The columns that say which area a row is about.
AREA = (CODE, NAME, CODE_AND_NAME, NAME_AND_PARENT)
PARENTS = (PARENT_CODE, PARENT_NAME)
FIGURES = (POPULATION, AREA_POPULATION)
LABELS = {
    IGNORE: _("Not used"),
    CODE: _("Code"),
    NAME: _("Name"),
    CODE_AND_NAME: _("Code and name"),
    NAME_AND_PARENT: _("Name, parent"),
    PARENT_CODE: _("Parent's code"),
    PARENT_NAME: _("Parent's name"),
    DATE: _("Date"),
    CATEGORY: _("Category"),
    POPULATION: _("Population"),
    AREA_POPULATION: _("Population of this area"),
}
