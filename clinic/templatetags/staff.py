"""Tags that every template can use without loading them."""

from functools import cache

from django import template
from django.templatetags.static import static as static_url

from clinic import navigation
from clinic.access import StaffRequest
from clinic.backup import problems
from clinic.database import preparing
from clinic.models import Role
from clinic.system import network

register = template.Library()


@register.simple_tag
@cache
def static(path: str) -> str:
    return static_url(path)


@register.simple_tag
def main_menu(request: StaffRequest) -> list[navigation.Link]:
    return navigation.main_menu(request.member, request.path)


@register.simple_tag
def manage_menu(request: StaffRequest) -> list[navigation.Link]:
    return navigation.manage_menu(request.path)


@register.simple_tag
def admin_warnings(request: StaffRequest) -> list[str]:
    if not request.member.has_role(Role.ADMIN):
        return []
    return [*problems.urgent(request.clinic), *network.certificate_warnings()]


@register.simple_tag
def lost_database_warning() -> str:
    return preparing.empty_beside_backups()
