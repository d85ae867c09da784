#pragma once

int isatty(int);
