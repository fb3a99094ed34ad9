"""Makes this release's stored backup: `make stored-backup`. Those of earlier releases are never made again."""

import os
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

import django
from django.conf import settings

from assessor.runtime.folder import DataFolder
from tests.servers import point_environment_at
from tests.stack import stack_in


def main():
    target = Path(__file__).with_name(f"desk-{version('spotdesk')}.zip")
    with tempfile.TemporaryDirectory() as scratch, closing(stack_in(Path(scratch))) as stack:
        point_environment_at(DataFolder.at(stack.data_dir))
        os.environ["SPOTDESK_SECRET_KEY"] = "invented-for-the-stored-backup-and-no-secret"
        os.environ["DJANGO_SETTINGS_MODULE"] = "assessor.settings"
        django.setup()
        from assessor.audit import signing
        from tests.runtime import small_desk

        small_desk.make(stack, small_desk.with_history)
        # Retired, so that no private key gets into the repository.
        (settings.KEY_DIR / "first.public.pem").write_bytes(signing.public_pem())
        (settings.KEY_DIR / signing.KEY_FILE).unlink()
        target.unlink(missing_ok=True)
        done = stack.run("backup", target)
        print(done.stdout.partition("\n")[0], done.stderr)
        raise SystemExit(done.returncode)


if __name__ == "__main__":
    main()
