cmake_minimum_required(VERSION 3.16)
project(price CXX)
set(CMAKE_CXX_STANDARD 17)

find_package(bermudan 0.1 REQUIRED)

add_executable(price price.cpp)
target_link_libraries(price PRIVATE bermudan::bermudan)

add_executable(price-static price.cpp)
target_link_libraries(price-static PRIVATE bermudan::static)
