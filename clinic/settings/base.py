"""What is the same in every installation."""

import os
from importlib.util import find_spec
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries templates, static files and translations inside the package.
ASSETS_DIR = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent
_FONT_PACKAGE = find_spec("font_source_sans_pro")
assert _FONT_PACKAGE and _FONT_PACKAGE.origin
FONTS_DIR = Path(_FONT_PACKAGE.origin).parent / "files"

DEBUG = False
ROOT_URLCONF = "clinic.urls"
WSGI_APPLICATION = "clinic.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "clinic",
    "clinic.accounts",
    "clinic.jobs",
    "clinic.system",
    "patients",
    "questionnaires",
    "questionnaires.results.history",
    "questionnaires.imports",
    "questionnaires.kiosk",
    "questionnaires.reception",
    "questionnaires.reminders",
    "reports",
    "reports.analytics.expected",
    "reports.demo",
    "reports.fhir",
    "reports.clinical.issued",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "bootstrap",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "axes",
]

MIDDLEWARE = [
    "clinic.serving.proxy.ProxyFaultMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "questionnaires.kiosk.shortcut.ShortcutMiddleware",
    "questionnaires.reception.quiet_poll.QuietPollMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "clinic.serving.uploads.UploadLimitMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "clinic.serving.priority.PriorityMiddleware",
    "clinic.accounts.gate.GateMiddleware",
    "axes.middleware.AxesMiddleware",
]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.cache",
                "clinic.templatetags.staff",
            ],
        },
    }
]
# In each process's memory. Fragments are the parts of patients' pages that only a language changes.
CACHES = {
    name: {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "LOCATION": name}
    for name in ("default", "template_fragments")
}
FORM_RENDERER = "clinic.field_errors.StaffRenderer"
CRISPY_ALLOWED_TEMPLATE_PACKS = "bootstrap5"
CRISPY_TEMPLATE_PACK = "bootstrap5"
CRISPY_FAIL_SILENTLY = False

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static", ("fonts", FONTS_DIR)]
# Files are served from the packages that hold them, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 3600

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("pl", "Polski"), ("tr", "Türkçe")]
LOCALE_PATHS = sorted(path for path in (ASSETS_DIR / "locale").glob("*") if path.is_dir())
FORMAT_MODULE_PATH = "clinic.formats"
TIME_ZONE = "UTC"
USE_TZ = True

# NumPy's spare threads spin while they wait, which slows a fit and the pages beside it.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
