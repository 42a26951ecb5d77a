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
}


def keep_old_paths() -> None:
    package = sys.modules["analysis"]
    released = {name: getattr(package, name) for name in package.__all__}
    for folder, names in OLD_MODULES.items():
        for name in names.split():
            # `warmup` and `long_run` are folders now, and exist already.
            module = sys.modules.setdefault(f"{folder}.{name}", ModuleType(f"{folder}.{name}"))
            vars(module).update(released)
            setattr(sys.modules[folder], name, module)
