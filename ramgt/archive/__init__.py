"""Result folders as files: hashes, the manifest, stored inputs, and writing them safely."""
