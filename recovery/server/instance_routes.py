"""Uploading instances, and checking plans against them."""

from dataclasses import asdict
from importlib.metadata import version
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request

from recovery.plugins import NOW, Instance
from recovery.server.answers import Catalogue, InstanceAnswer, VerdictAnswer
from recovery.server.context import TheShelf
from recovery.server.requests import CheckRequest, Upload
from recovery.server.uploads import examples, parcel_of_files
from recovery.storage.cases import Case, unpacked, without_folders
from recovery.text.errors import InputError

router = APIRouter(tags=["instances"])

_BINARY = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


@router.get("/instances")
def list_instances(shelf: TheShelf) -> Catalogue:
    """Those that are kept, the newest first, and the shipped examples."""
    return Catalogue(
        version=version("disruption-recovery"),
        examples=list(examples()),
        instances=shelf.networks(),
        max_time_limit=shelf.limits.seconds,
    )


@router.post("/instances", status_code=201)
def upload_instance(upload: Upload, shelf: TheShelf) -> InstanceAnswer:
    """The same files under the same names get the same id."""
    return get_instance(shelf.upload(upload.parcel(shelf.limits)), shelf)


@router.post(
    "/instances/file", status_code=201, openapi_extra={"requestBody": {"content": _BINARY}}
)
async def upload_file(
    name: Annotated[str, Query(max_length=200)], request: Request, shelf: TheShelf
) -> InstanceAnswer:
    """The body is the file itself: an instance, a zip or a workbook."""
    parcel = parcel_of_files([(name, await request.body())], "instance", shelf.limits)
    return get_instance(shelf.upload(parcel), shelf)


@router.get("/instances/{instance}")
def get_instance(instance: str, shelf: TheShelf) -> InstanceAnswer:
    with Case(instance).applied_to(shelf.read_network(instance)) as problem:
        domain, desk_forms = problem.domain, problem.desk_forms()
        return InstanceAnswer(
            id=instance,
            domain=domain.name,
            format=problem.format,
            name=shelf.network(instance).name,
            title=problem.title,
            notes=problem.notes,
            methods=_methods(problem),
            objectives=problem.objectives,
            flags=domain.incidents,
            file_flags=list(domain.file_flags),
            forms=[form for form in desk_forms.forms if form.flag in domain.incidents],
            names=desk_forms.names,
        )


@router.post("/checks", response_model=VerdictAnswer)
def check_plan(asked: CheckRequest, shelf: TheShelf) -> dict[str, Any]:
    """The independent checker's verdict on anyone's plan."""
    case = asked.case(shelf, shelf.limits)
    if asked.start_from and case.issued is None:
        raise InputError("start_from", f'here it needs the present time. Add the incident "{NOW}".')
    with case.applied_to(shelf.read_network(case.network)) as instance:
        if asked.plan:
            verdict = instance.check(asked.plan.fetched(shelf))
        else:
            files = ((file.name, file.content) for file in asked.plan_files or ())
            with unpacked(parcel_of_files(files, "plan", shelf.limits)) as path:
                verdict = instance.check(path)
    fields = asdict(verdict)
    for violation in fields["violations"]:
        violation["message"] = without_folders(violation["message"])
    notes = [*instance.notes, *map(without_folders, verdict.notes)]
    return fields | {"valid": verdict.valid, "cost": verdict.cost, "notes": notes}


def _methods(instance: Instance) -> dict[str, str]:
    return {
        method.name: method.summary
        for method in instance.domain.methods
        if instance.format in method.formats and set(method.lacks).isdisjoint(instance.features)
    }
