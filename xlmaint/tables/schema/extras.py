"""Declare the extras: columns that an export brings, and that are read though no template has them.

They stay the planner's own, so none is needed, and an upgrade leaves them as they are.
"""

from xlmaint.tables.schema.declarations import Column, Sheet
from xlmaint.tables.schema.inputs import HISTORY, USAGE

DONE, NOT_DONE = "done", "not done"

# The codes are those of SAP PM, in English and German, and of Maximo. The words are those of Odoo,
# ERPNext, Atlas and others.
# fmt: off
CALLED_OFF = (
    "cancelled", "canceled", "skipped", "missed", "rejected", "declined", "denied", "void",
    "voided", "deleted", "duplicate", "aborted", "abandoned", "withdrawn", "expired", "superseded",
    "incomplete", "not completed", "not executed", "not performed", "not done", "not required",
    "do not execute", "won't do", "deletion flag", "storniert", "geannuleerd", "annulé", "annulée",
    "anulado", "CAN", "NCMP", "DLFL", "DLT", "LÖVM", "LÖKZ",
)
"""These say that the work was not done, even beside a word that closes the order."""
_OPEN = (
    "open", "new", "new request", "planned", "planning", "scheduled", "unscheduled", "rescheduled",
    "requested", "reported", "submitted", "created", "draft", "assigned", "unassigned", "accepted",
    "approved", "released", "unreleased", "issued", "ready", "dispatched", "backlog", "queued",
    "started", "active", "ongoing", "in progress", "work in progress", "in process", "reopened",
    "on hold", "hold", "paused", "suspended", "blocked", "due", "overdue", "upcoming", "deferred",
    "postponed", "outstanding", "unfinished", "to do", "offen", "geplant", "freigegeben",
    "in Arbeit", "in Bearbeitung", "gepland", "ouvert", "en cours", "planifié", "abierta",
    "abierto", "pendiente", "CRTD", "REL", "PREL", "PCNF", "OSNO", "NOPR", "NOPO", "EROF", "FREI",
    "TRÜC", "WAPPR", "APPR", "WSCH", "WMATL", "WPCOND", "INPRG", "WIP",
)
_DONE = (
    "complete", "completed", "closed", "finished", "work complete", "work completed", "work done",
    "technically complete", "technically completed", "business completed", "finally confirmed",
    "repaired", "resolved", "executed", "performed", "verified", "invoiced", "pending close",
    "completed late", "erledigt", "abgeschlossen", "gereed", "voltooid", "terminé", "clôturé",
    "cerrada", "cerrado", "completado", "TECO", "CNF", "CLSD", "NOCO", "TABG", "RÜCK", "ABGS",
    "COMP", "CLOSE", "HISTEDIT",
)

STATUS = Column(
    "Status", "status", "choice", "Whether the work of a work order was done.",
    synonyms=("Work order status", "WO status", "Order status", "Job status", "Work status",
              "Task status", "System status", "User status", "Sys status", "Maintenance status",
              "Request status", "Completion status", "Current status", "Status code",
              "Work order state", "WO state", "Order state", "Job state", "Lifecycle state",
              "Work order stage", "Anwenderstatus", "Statut", "Estado", "Stato"),
    hints=("status", "state", "stage", "phase", "outcome", "progress"),
    default="done", choices=(DONE, NOT_DONE),
    spellings={DONE: _DONE, NOT_DONE: (*_OPEN, *CALLED_OFF)})
STAGE = Column(
    "Stage", "stage", "text", "The same as Status, if all its words are known ones.",
    synonyms=("State",), default="done")
RECORD_NUMBER = Column(
    "Work order", "number", "text",
    "The record's own number, which tells a row that was pasted again from a second event.",
    synonyms=("WO", "WO number", "WO no", "WO ID", "WONUM", "Work order number", "Work order no",
              "Work order ID", "Order", "Order number", "Order no", "Order ID", "Job number",
              "Job no", "Job ID", "Ticket", "Ticket number", "Ticket ID", "Request ID",
              "Request number", "Notification", "Auftrag", "AUFNR", "Record ID", "Trip ID",
              "Transaction ID", "Measurement document"))
READING = Column(
    "Reading", "reading", "number", "What the component's meter showed when the work was done.",
    synonyms=("Meter reading", "Odometer", "Odometer reading", "Odo", "Mileage", "Hour meter",
              "Hour meter reading", "Engine hours", "Counter reading", "Meter value", "SMU",
              "Kilometerstand"),
    hints=("reading", "odometer", "odo", "mileage", "meter", "hourmeter", "counter", "km", "mile",
           "kilometre", "kilometer", "smu", "smr", "running", "operating", "runtime", "cycle"),
    default="taken from Usage", measure="meter")
TIME = Column(
    "Time", "time", "any", "The time of day, where it stands apart from the Date.",
    synonyms=("Time of day", "Reading time", "Measurement time", "Event time", "Uhrzeit"))
UNIT = Column(
    "Unit", "unit", "text", "The unit of this row's reading or amount, such as km or mi.",
    synonyms=("UoM", "Unit of measure", "Unit of measurement", "Measure unit", "Measure unit ID",
              "Meter unit", "Reading unit", "Odometer unit", "Einheit"),
    hints=("uom", "unit", "measure"), default="the unit that Components has for the meter")
ASSET = Column(
    "Asset", "asset", "text", "Whose meter it is, where another column gives the meter's name.",
    synonyms=("Component", "Equipment", "Asset ID", "Asset name", "Asset tag", "Asset number",
              "ASSETNUM", "Equipment ID", "Equipment number", "Component name", "Component ID",
              "Tag", "Tag number", "Vehicle", "Machine"))
# fmt: on

EXTRAS: dict[Sheet, tuple[Column, ...]] = {
    USAGE: (ASSET, UNIT, TIME, RECORD_NUMBER),
    HISTORY: (STATUS, STAGE, READING, UNIT, TIME, RECORD_NUMBER),
}
