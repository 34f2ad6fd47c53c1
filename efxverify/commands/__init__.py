"""The work of each command, behind the public functions of `efxverify.api`."""
