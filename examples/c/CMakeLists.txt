cmake_minimum_required(VERSION 3.25)
project(sanitize LANGUAGES C)

find_package(bmpsan 1.0 REQUIRED)

add_executable(sanitize sanitize.c)
target_link_libraries(sanitize PRIVATE bmpsan::bmpsan)
