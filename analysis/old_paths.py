"""Keeps each released name importable from the module that held it when it was released."""

import sys
from types import ModuleType

# Each folder's old modules. Any of them gives every name in `analysis.__all__`.
OLD_MODULES = {
    "analysis": (
        "batching changes comparison correlation estimates factors horizon intervals long_run "
        "measures model_warmup normality planning replication_interval risk runs selection "
        "steady_state study traces variance_analysis warmup"
    ),
    "analysis.steady_state": "interval replications verdict",
    "analysis.comparing": "changes pairs",
    "analysis.deciding": "choosing validation",
    "analysis.judging": "judge",
}


def keep_old_paths() -> None:
    package = sys.modules["analysis"]
    released = {name: getattr(package, name) for name in package.__all__}
    for folder, names in OLD_MODULES.items():
        for name in names.split():
            # Some exist still, and keep what they have.
            module = sys.modules.setdefault(f"{folder}.{name}", ModuleType(f"{folder}.{name}"))
            vars(module).update(released | vars(module))
            setattr(sys.modules[folder], name, module)
