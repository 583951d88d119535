// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {Handover} from "./Handover.sol";

/// @notice The settlement token. Nine decimals make a watt-hour times a price a whole number of units.
/// Whoever deploys it is the issuer, and can hand that role over.
contract Token is ERC20, Handover {
    /// @notice Only the token's issuer can mint.
    error NotIssuer();
    /// @notice The two lists differ in length.
    error LengthsDiffer();

    constructor(string memory currency) ERC20(string.concat("Exchange ", currency), currency) {}

    function mint(address[] calldata to, uint256[] calldata amounts) external {
        require(msg.sender == _holder, NotIssuer());
        require(to.length == amounts.length, LengthsDiffer());
        for (uint256 i; i < to.length; ++i) {
            _mint(to[i], amounts[i]);
        }
    }

    // solhint-disable-next-line func-name-mixedcase
    function ISSUER() external view returns (address) {
        return _holder;
    }

    function decimals() public pure override returns (uint8) {
        return 9;
    }
}
