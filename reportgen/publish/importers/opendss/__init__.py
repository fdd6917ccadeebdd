"""An OpenDSS model as a draft study under ANSI."""
