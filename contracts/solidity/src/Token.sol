// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

/// @notice The settlement token. Nine decimals make a watt-hour times a price a whole number of units.
contract Token is ERC20 {
    address public immutable ISSUER = msg.sender;

    /// @notice Only the token's issuer can mint.
    error NotIssuer();
    /// @notice The two lists differ in length.
    error LengthsDiffer();

    constructor(string memory currency) ERC20(string.concat("Exchange ", currency), currency) {}

    function mint(address[] calldata to, uint256[] calldata amounts) external {
        require(msg.sender == ISSUER, NotIssuer());
        require(to.length == amounts.length, LengthsDiffer());
        for (uint256 i; i < to.length; ++i) {
            _mint(to[i], amounts[i]);
        }
    }

    function decimals() public pure override returns (uint8) {
        return 9;
    }
}
