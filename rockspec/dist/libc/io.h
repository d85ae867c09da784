#pragma once

int _isatty(int);
