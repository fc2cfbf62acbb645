"""Uploading instances, and checking plans against them."""

from contextlib import ExitStack
from dataclasses import asdict
from importlib.metadata import version
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request

from recovery.plugins import NOW, Instance, Source
from recovery.server.answers import Catalogue, InstanceAnswer, VerdictAnswer
from recovery.server.context import TheStore
from recovery.server.requests import CheckRequest, Upload
from recovery.server.uploads import bundle_of_files, examples
from recovery.situation.listing import situation_json
from recovery.storage.cases import Case, unpacked, without_folders
from recovery.text.errors import InputError

router = APIRouter(tags=["instances"])

_BINARY = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


@router.get("/instances")
def list_instances(store: TheStore) -> Catalogue:
    """The instances that are kept, the newest first, and the shipped examples."""
    return Catalogue(
        version=version("disruption-recovery"),
        examples=list(examples()),
        instances=store.networks(),
        max_time_limit=store.limits.seconds,
    )


@router.post("/instances", status_code=201)
def upload_instance(upload: Upload, store: TheStore) -> InstanceAnswer:
    """The same files under the same names get the same id."""
    return get_instance(store.upload(upload.bundle(store.limits)), store)


@router.post(
    "/instances/file", status_code=201, openapi_extra={"requestBody": {"content": _BINARY}}
)
async def upload_file(
    name: Annotated[str, Query(max_length=200)], request: Request, store: TheStore
) -> InstanceAnswer:
    """The body is the file itself: an instance, a zip or a workbook."""
    bundle = bundle_of_files([(name, await request.body())], "instance", store.limits)
    return get_instance(store.upload(bundle), store)


@router.get("/instances/{instance}")
def get_instance(instance: str, store: TheStore) -> InstanceAnswer:
    with Case(instance).applied_to(store.read_network(instance)) as problem:
        domain, desk_forms = problem.domain, problem.desk_forms()
        takes_text = {*domain.incidents}.difference(domain.file_flags)
        return InstanceAnswer(
            id=instance,
            domain=domain.name,
            format=problem.format,
            name=store.network(instance).name,
            title=problem.title,
            notes=list(map(without_folders, problem.notes)),
            incidents=situation_json(problem.situation)["incidents"],
            methods=methods_for(problem),
            objectives=problem.objectives,
            flags=domain.incidents,
            file_flags=list(domain.file_flags),
            forms=[form for form in desk_forms.forms if form.flag in takes_text],
            names=desk_forms.names,
        )


@router.post("/checks", response_model=VerdictAnswer)
def check_plan(asked: CheckRequest, store: TheStore) -> dict[str, Any]:
    """The independent checker's verdict on anyone's plan, in the situation that this records."""
    case = asked.case(store, store.limits)
    with ExitStack() as stack:
        plan: Source
        if asked.plan:
            plan = asked.plan.fetched(store)
        else:
            files = ((file.name, file.content) for file in asked.plan_files or ())
            plan = stack.enter_context(unpacked(bundle_of_files(files, "plan", store.limits)))
        instance = stack.enter_context(case.applied_to(store.read_network(case.network), plan))
        if asked.start_from and not instance.situation.is_next_round:
            problem = f'here it needs the present time. Add the incident "{NOW}".'
            raise InputError("start_from", problem)
        verdict = instance.check(plan)
    fields = asdict(verdict)
    for violation in fields["violations"]:
        violation["message"] = without_folders(violation["message"])
    notes = list(map(without_folders, [*instance.notes, *verdict.notes]))
    return fields | {"valid": verdict.valid, "cost": verdict.cost, "notes": notes}


def methods_for(instance: Instance) -> dict[str, str]:
    """The methods that take an instance, each with its summary."""
    return {
        method.name: method.summary
        for method in instance.domain.methods
        if instance.format in method.formats and set(method.lacks).isdisjoint(instance.features)
    }
